cmake_minimum_required(VERSION 3.20)
project(machine_shop LANGUAGES CXX)

find_package(weft REQUIRED)
add_executable(machine_shop machine_shop.cpp)
target_link_libraries(machine_shop PRIVATE weft::weft)
