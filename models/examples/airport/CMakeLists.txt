cmake_minimum_required(VERSION 3.20)
project(airport LANGUAGES CXX)

find_package(weft REQUIRED)
add_library(airport_model airport.cpp)
target_link_libraries(airport_model PUBLIC weft::weft)

add_executable(airport main.cpp)
target_link_libraries(airport PRIVATE airport_model)

add_executable(airport_test airport_test.cpp)
target_link_libraries(airport_test PRIVATE airport_model)
