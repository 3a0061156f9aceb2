cmake_minimum_required(VERSION 3.20)
project(long_forms LANGUAGES CXX)

find_package(weft REQUIRED)
add_executable(long_forms airport.cpp)
target_link_libraries(long_forms PRIVATE weft::weft)
