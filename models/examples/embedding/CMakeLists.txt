cmake_minimum_required(VERSION 3.20)
project(tills LANGUAGES CXX)

find_package(weft REQUIRED)
add_executable(tills tills.cpp)
target_link_libraries(tills PRIVATE weft::weft)
