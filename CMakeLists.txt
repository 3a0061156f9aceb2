cmake_minimum_required(VERSION 3.20)
project(weft VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "A Time Warp kernel for parallel simulation")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" weft_is_top_level)
option(WEFT_BUILD_PROGRAM "Build the weft program and its models" ${weft_is_top_level})
option(WEFT_BUILD_TESTS "Build the tests" OFF)
option(WEFT_WERROR "Treat warnings as errors" OFF)

if(weft_is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra $<$<BOOL:${WEFT_WERROR}>:-Werror>)

find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(jsoncpp REQUIRED)
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(Threads REQUIRED)

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS kernel/*.cpp)
add_library(weft_kernel STATIC ${kernel_sources})
target_compile_features(weft_kernel PUBLIC cxx_std_20)
target_compile_options(weft_kernel PUBLIC -ffp-contract=off)
target_compile_definitions(weft_kernel PRIVATE WEFT_VERSION="${PROJECT_VERSION}")
target_include_directories(weft_kernel
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/kernel/include>
  PRIVATE kernel)
target_link_libraries(weft_kernel
  PUBLIC fmt::fmt
  PRIVATE TBB::tbb JsonCpp::JsonCpp Boost::headers Threads::Threads)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS tools/cli/*.cpp tools/study/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
if(cli_sources)
  add_library(weft STATIC ${cli_sources})
  target_include_directories(weft PRIVATE kernel tools)
  target_compile_definitions(weft PRIVATE WEFT_VERSION="${PROJECT_VERSION}")
  target_link_libraries(weft PUBLIC weft_kernel PRIVATE JsonCpp::JsonCpp Boost::program_options)
else()
  add_library(weft INTERFACE)
  target_link_libraries(weft INTERFACE weft_kernel)
endif()
add_library(weft::weft ALIAS weft)

if(WEFT_BUILD_PROGRAM OR WEFT_BUILD_TESTS)
  # Models see the public headers alone.
  file(GLOB_RECURSE model_sources CONFIGURE_DEPENDS models/*.cpp)
  add_library(weft_models STATIC ${model_sources})
  target_include_directories(weft_models PUBLIC models)
  target_link_libraries(weft_models PUBLIC weft_kernel PRIVATE Boost::headers)

  if(EXISTS ${PROJECT_SOURCE_DIR}/tools/cli/main.cpp)
    add_executable(weft_program tools/cli/main.cpp)
    set_target_properties(weft_program PROPERTIES OUTPUT_NAME weft)
    target_include_directories(weft_program PRIVATE kernel tools)
    target_link_libraries(weft_program PRIVATE weft weft_models)
  endif()
endif()

if(WEFT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
