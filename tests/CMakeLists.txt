find_package(GTest REQUIRED)

add_library(test_settings INTERFACE)
target_include_directories(test_settings INTERFACE . ../kernel ../tools)
target_link_libraries(test_settings INTERFACE weft_kernel GTest::gtest_main JsonCpp::JsonCpp)
# Tests take longer to compile than to run.
target_compile_options(test_settings INTERFACE $<$<CONFIG:Release>:-O1>
  $<TARGET_PROPERTY:weft_test_optimization>)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC test_settings)
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  WEFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" WEFT_BINARY_DIR="${PROJECT_BINARY_DIR}")
if(CMAKE_UNITY_BUILD)
  target_precompile_headers(test_support PRIVATE <gtest/gtest.h> <json/json.h> <weft/weft.hpp>)
endif()

# Each folder with *_test.cpp files is one program, test_FOLDER. Those listed here need only the
# kernel; the others also get the command line and the models.
set(kernel_folders base modelling containers core transport sequential time_warp conservative config inspect
  partitioning prediction runtime job failures scale)
file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
if(NOT weft_has_mpi)
  list(REMOVE_ITEM folders mpi)
endif()
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(NOT tests)
    continue()
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "_fuzzer\\.cpp$")
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support)
  if(folder MATCHES "^(containers|modelling)$")
    # These instantiate so many templates that optimizing them would take minutes.
    set_property(TARGET test_${folder} PROPERTY weft_test_optimization -O0)
  elseif(CMAKE_UNITY_BUILD)
    target_precompile_headers(test_${folder} REUSE_FROM test_support)
  endif()
  if(NOT folder IN_LIST kernel_folders)
    target_link_libraries(test_${folder} PRIVATE weft weft_models)
    add_dependencies(test_${folder} weft_program)
  endif()
  add_test(NAME ${folder} COMMAND test_${folder} --gtest_brief=1)
endforeach()

target_link_libraries(test_scale PRIVATE weft_scale)

# Each fuzz/NAME_fuzzer.cpp is a libFuzzer program, fuzz_NAME. Other builds only compile it.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  string(REGEX REPLACE ".*/(.*)_fuzzer.cpp" "fuzz_\\1" name ${source})
  if(WEFT_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
    target_compile_options(${name} PRIVATE -O0)
  endif()
  target_include_directories(${name} PRIVATE . ../kernel ../tools)
  target_link_libraries(${name} PRIVATE weft weft_models JsonCpp::JsonCpp)
endforeach()

# Each scripts/NAME.sh is a test.
file(GLOB scripts CONFIGURE_DEPENDS scripts/*.sh)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND ${script})
endforeach()

# These tests run the compiler as a user would, so they need an uninstrumented library.
if(WEFT_SANITIZE OR WEFT_FUZZ)
  return()
endif()

add_test(NAME mistakes COMMAND_EXPAND_LISTS
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/authoring/mistakes.sh ${CMAKE_CXX_COMPILER} -std=c++20
    -I${PROJECT_SOURCE_DIR}/kernel/include
    "-I$<JOIN:$<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>,;-I>")

function(add_packaging_test way compiler)
  add_test(NAME packaging_${way} COMMAND
    ${CMAKE_CURRENT_SOURCE_DIR}/packaging/user_projects.sh ${way} ${PROJECT_BINARY_DIR} ${compiler})
endfunction()

if(WEFT_INSTALL)
  add_packaging_test(install ${CMAKE_CXX_COMPILER})
  find_program(WEFT_CLANG clang++)
  if(WEFT_CLANG)
    add_packaging_test(clang ${WEFT_CLANG})
  endif()
  find_program(WEFT_DPKG_SHLIBDEPS dpkg-shlibdeps)
  if(WEFT_DPKG_SHLIBDEPS)
    add_packaging_test(deb ${CMAKE_CXX_COMPILER})
  endif()
endif()
add_packaging_test(fetch ${CMAKE_CXX_COMPILER})
set_tests_properties(packaging_fetch PROPERTIES COST 100)  # the longest, so it starts first
