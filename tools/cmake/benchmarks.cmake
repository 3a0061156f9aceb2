# Each tools/bench/NAME.cpp is a program, bench_NAME. Those that use Google Benchmark are left out
# where it is not found.

find_package(benchmark QUIET)
file(GLOB bench_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tools/bench/*.cpp)
foreach(source IN LISTS bench_sources)
  get_filename_component(name ${source} NAME_WE)
  file(STRINGS ${source} uses_google_benchmark REGEX "include <benchmark/")
  if(uses_google_benchmark AND NOT benchmark_FOUND)
    message(STATUS "Weft: bench_${name} is left out, as Google Benchmark is not found")
    continue()
  endif()
  add_executable(bench_${name} ${source})
  target_include_directories(bench_${name} PRIVATE kernel tools)
  target_link_libraries(bench_${name} PRIVATE
    weft weft_models JsonCpp::JsonCpp Boost::program_options Threads::Threads
    $<TARGET_NAME_IF_EXISTS:benchmark::benchmark>)
endforeach()

# Each tools/bench/workloads/NAME.cpp is a user's program, bench_NAME. One that includes
# containers.hpp, itself or through NAME.hpp, is built again with tracked containers, as
# bench_NAME_tracked. The target `workloads` builds them all.
add_custom_target(workloads)
function(weft_add_workload name source)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE weft)
  add_dependencies(workloads ${name})
endfunction()

file(GLOB workload_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tools/bench/workloads/*.cpp)
foreach(source IN LISTS workload_sources)
  get_filename_component(name ${source} NAME_WE)
  weft_add_workload(bench_${name} ${source})
  file(STRINGS ${source} has_tracked_twin REGEX "include \"(containers|${name}).hpp\"")
  if(has_tracked_twin AND WEFT_BUILD_BENCHMARKS)
    weft_add_workload(bench_${name}_tracked ${source})
    target_compile_definitions(bench_${name}_tracked PRIVATE TRACKED)
  endif()
endforeach()

# tools/bench/scale runs the kernel on a simulated machine. The tests use its library too.
file(GLOB scale_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tools/bench/scale/*.cpp)
list(FILTER scale_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(weft_scale STATIC ${scale_sources})
target_include_directories(weft_scale PUBLIC kernel tools)
target_link_libraries(weft_scale PUBLIC weft_kernel)
add_executable(bench_scale EXCLUDE_FROM_ALL tools/bench/scale/main.cpp)
target_link_libraries(bench_scale PRIVATE weft_scale weft_models JsonCpp::JsonCpp)
