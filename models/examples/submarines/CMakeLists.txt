cmake_minimum_required(VERSION 3.20)
project(submarines LANGUAGES CXX)

find_package(weft REQUIRED)
add_executable(submarines submarines.cpp)
target_link_libraries(submarines PRIVATE weft::weft)
