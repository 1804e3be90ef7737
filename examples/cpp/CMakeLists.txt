cmake_minimum_required(VERSION 3.25)
project(dance LANGUAGES CXX)

find_package(terpsi REQUIRED COMPONENTS core)
add_executable(dance dance.cpp)
target_link_libraries(dance PRIVATE terpsi::core)
