cmake_minimum_required(VERSION 3.20)
project(guessed_states LANGUAGES CXX)

find_package(weft REQUIRED)
add_executable(guessed_states guessed_states.cpp)
target_link_libraries(guessed_states PRIVATE weft::weft)
