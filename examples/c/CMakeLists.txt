cmake_minimum_required(VERSION 3.25)
project(dance LANGUAGES C)

find_package(terpsi REQUIRED COMPONENTS c)
add_executable(dance dance.c)
target_link_libraries(dance PRIVATE terpsi::c)
