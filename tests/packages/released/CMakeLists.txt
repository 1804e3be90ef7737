# A user's project for release 0.1: its example, and a program with every header and every target of that release.
cmake_minimum_required(VERSION 3.25)
project(released LANGUAGES CXX)
find_package(terpsi REQUIRED)

add_executable(dance dance.cpp)
target_link_libraries(dance PRIVATE terpsi::pipeline)

file(STRINGS headers.txt includes)
list(TRANSFORM includes REPLACE ".+" "#include <terpsi/\\0>\n")
file(WRITE ${PROJECT_BINARY_DIR}/every_header.hpp ${includes})
add_executable(everything everything.cpp)
target_include_directories(everything PRIVATE ${PROJECT_BINARY_DIR})
target_link_libraries(everything PRIVATE torch) # as a user of its headers did
foreach(name base kernels audio motion formats render metrics capture corpus evaluation nn models training pipeline studio c)
  target_link_libraries(everything PRIVATE terpsi::${name})
endforeach()
