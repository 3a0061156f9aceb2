cmake_minimum_required(VERSION 3.20)
project(weft VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "A Time Warp kernel for parallel simulation")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" weft_is_top_level)
option(WEFT_BUILD_PROGRAM "Build the weft program and its models" ${weft_is_top_level})
option(WEFT_BUILD_TESTS "Build the tests, and the benchmarks with them" OFF)
option(WEFT_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(WEFT_INSTALL "Add the install and package targets" ${weft_is_top_level})
option(WEFT_USE_MPI "Run across machines, if MPI is found" ON)
option(WEFT_USE_METIS "Partition graphs, if METIS is found" ON)
option(WEFT_WERROR "Treat warnings as errors" OFF)
option(WEFT_FUZZ "Build the libFuzzer programs (needs clang)" OFF)
set(WEFT_SANITIZE "" CACHE STRING "Sanitizers: address,undefined or thread")

if(weft_is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra $<$<BOOL:${WEFT_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # When it optimizes fully, GCC 12 sees an overlap inside std::string's operator+ that is not there.
  add_compile_options($<$<CONFIG:Release,RelWithDebInfo>:-Wno-restrict>)
endif()

find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
include(tools/cmake/find_jsoncpp.cmake)
weft_find_jsoncpp(REQUIRED)
find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
find_package(Threads REQUIRED)

# The installed libraries. They can be linked into a shared library, and inline as if they could not.
function(weft_add_library name)
  add_library(${name} STATIC ${ARGN})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  target_compile_definitions(${name} PRIVATE WEFT_VERSION="${PROJECT_VERSION}")
  target_include_directories(${name} PRIVATE kernel)
endfunction()

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS kernel/*.cpp)
weft_add_library(weft_kernel ${kernel_sources})
target_compile_features(weft_kernel PUBLIC cxx_std_20)
target_compile_options(weft_kernel PUBLIC -ffp-contract=off)
target_include_directories(weft_kernel
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/kernel/include>)
target_link_libraries(weft_kernel
  PUBLIC fmt::fmt
  PRIVATE TBB::tbb JsonCpp::JsonCpp Boost::headers Threads::Threads)
include(tools/cmake/optional_libraries.cmake)
include(tools/cmake/sanitizers.cmake)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS tools/cli/*.cpp tools/study/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
weft_add_library(weft ${cli_sources})
target_include_directories(weft PRIVATE tools)
target_link_libraries(weft PUBLIC weft_kernel PRIVATE JsonCpp::JsonCpp Boost::program_options)
add_library(weft::weft ALIAS weft)

if(WEFT_BUILD_PROGRAM OR WEFT_BUILD_TESTS OR WEFT_BUILD_BENCHMARKS)
  # Models see the public headers alone.
  file(GLOB_RECURSE model_sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS models/*.cpp)
  list(FILTER model_sources EXCLUDE REGEX "^models/examples/")
  add_library(weft_models STATIC ${model_sources})
  target_include_directories(weft_models PUBLIC models)
  target_link_libraries(weft_models PUBLIC weft_kernel)

  add_executable(weft_program tools/cli/main.cpp)
  set_target_properties(weft_program PROPERTIES OUTPUT_NAME weft)
  target_include_directories(weft_program PRIVATE kernel tools)
  target_link_libraries(weft_program PRIVATE weft weft_models)
endif()

if(WEFT_BUILD_BENCHMARKS OR WEFT_BUILD_TESTS)
  include(tools/cmake/benchmarks.cmake)
endif()
if(WEFT_BUILD_TESTS)
  # The packaging tests build each example as a project of its own. This target is not built, but
  # puts their sources in the compile database, for clang-tidy and editors.
  file(GLOB example_sources CONFIGURE_DEPENDS models/examples/*/*.cpp)
  add_library(weft_examples OBJECT EXCLUDE_FROM_ALL ${example_sources})
  set_target_properties(weft_examples PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(weft_examples PRIVATE weft)

  enable_testing()
  add_subdirectory(tests)
endif()
if(WEFT_INSTALL)
  include(tools/cmake/package.cmake)
endif()
