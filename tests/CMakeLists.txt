find_package(GTest REQUIRED)

add_library(test_settings INTERFACE)
target_include_directories(test_settings INTERFACE . ../kernel ../tools)
target_link_libraries(test_settings INTERFACE weft_kernel GTest::gtest_main JsonCpp::JsonCpp)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC test_settings)
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  WEFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" WEFT_BINARY_DIR="${PROJECT_BINARY_DIR}")

# Each folder with *_test.cpp files is one program, test_FOLDER. Those listed here need only the
# kernel; the others also get the command line and the models.
set(kernel_folders core transport sequential time_warp conservative runtime)
file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(NOT tests)
    continue()
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support)
  if(NOT folder IN_LIST kernel_folders)
    target_link_libraries(test_${folder} PRIVATE weft weft_models)
    if(TARGET weft_program)
      add_dependencies(test_${folder} weft_program)
    endif()
  endif()
  add_test(NAME ${folder} COMMAND test_${folder} --gtest_brief=1)
endforeach()
