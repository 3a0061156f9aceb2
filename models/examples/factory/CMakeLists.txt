cmake_minimum_required(VERSION 3.20)
project(factory LANGUAGES CXX)

find_package(weft REQUIRED)
add_executable(factory factory.cpp)
target_link_libraries(factory PRIVATE weft::weft)
