# Builds all the examples at once, against an installed Weft. Each folder is also a project by itself.
cmake_minimum_required(VERSION 3.20)
project(weft_examples LANGUAGES CXX)

find_package(weft REQUIRED)

file(GLOB projects RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(project IN LISTS projects)
  get_filename_component(folder ${project} DIRECTORY)
  add_subdirectory(${folder})

  # Most of an example's compile time goes to Weft's headers, so the programs share one compilation.
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(NOT type STREQUAL EXECUTABLE)
      continue()
    elseif(first_program)
      target_precompile_headers(${target} REUSE_FROM ${first_program})
    else()
      target_precompile_headers(${target} PRIVATE <weft/weft.hpp>)
      set(first_program ${target})
    endif()
  endforeach()
endforeach()
