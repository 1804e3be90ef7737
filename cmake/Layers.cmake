if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for a LibTorch outside the system's folders
include(GNUInstallDirs)
set(TERPSI_HEADERS $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# The layers also go into shared libraries. The option keeps that from costing speed.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(LINUX)
  add_compile_options(-fno-semantic-interposition)
endif()

# GCC's bug 95048: before 12.3 a path gives UTF-8 on Windows, but does not take it. A mended copy of the header does.
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
  find_file(path_header bits/fs_path.h PATHS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} NO_DEFAULT_PATH REQUIRED)
  file(READ ${path_header} text)
  string(REPLACE "_UCvt : std::codecvt<wchar_t, char, std::mbstate_t>" "_UCvt : std::codecvt_utf8_utf16<wchar_t>" text "${text}")
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/mended/bits/fs_path.h CONTENT "${text}")
  include_directories(SYSTEM ${PROJECT_BINARY_DIR}/mended)
endif()

if(EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
  add_compile_options(-fwasm-exceptions -msimd128)
  add_link_options(-fwasm-exceptions)
endif()

# Parsing Eigen and LibTorch is most of the work of compiling or linting a file, so each target is
# compiled as one unit. File-local names must therefore be unique within their layer.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile each target as one unit")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 sees out-of-bounds reads in branches of Eigen that small vectors never take.
  add_compile_options(-Wno-array-bounds)
endif()
if(TERPSI_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()

if(TERPSI_FUZZ)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
  set(CMAKE_C_FLAGS_RELEASE ${CMAKE_CXX_FLAGS_RELEASE})
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
                      -fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/tests/fuzz/ignored.txt)
  add_link_options(-fsanitize=address,undefined -fprofile-instr-generate)
endif()

# terpsi_exported(TARGET) has the library installed, as terpsi::NAME for terpsi_NAME.
function(terpsi_exported target)
  string(REGEX REPLACE "^terpsi_" "" name ${target})
  add_library(terpsi::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  set_property(GLOBAL APPEND PROPERTY TERPSI_LIBRARIES ${target})
endfunction()

# terpsi_layer(FOLDER [ALSO files...] [APART files...] [USES layers...] [WITH libraries...] [LEVEL n]) makes a library
# of the sources under FOLDER: terpsi::core_base of core/base. Those that are APART are left out of its one unit.
# LEVEL lowers the optimisation of a layer that does no heavy work itself.
function(terpsi_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LEVEL" "ALSO;APART;USES;WITH")
  string(REPLACE / _ target terpsi_${folder})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "^${folder}/(main|tools)/")
  add_library(${target} STATIC ${arg_ALSO} ${sources})
  terpsi_exported(${target})
  foreach(file ${arg_APART})
    set_source_files_properties(${folder}/${file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endforeach()
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC ${TERPSI_HEADERS})
  list(TRANSFORM arg_USES REPLACE / _)
  list(TRANSFORM arg_USES PREPEND terpsi_)
  list(TRANSFORM arg_WITH PREPEND terpsi_with_)
  target_link_libraries(${target} PUBLIC ${arg_USES} PRIVATE ${arg_WITH})
  if(TERPSI_FUZZ)
    target_compile_options(${target} PRIVATE -fprofile-instr-generate -fcoverage-mapping)
  elseif(DEFINED arg_LEVEL)
    target_compile_options(${target} PRIVATE -O${arg_LEVEL})
  endif()
endfunction()

# terpsi_export_only(TARGET MAP) hides all of a shared library's symbols but those in the version script MAP.
function(terpsi_export_only target map)
  if(NOT APPLE)
    target_link_options(${target} PRIVATE -Wl,--version-script=${map}) # Zig does not take it through -Xlinker
    set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${map})
  endif()
endfunction()

# terpsi_use_onednn(TARGET) gives the LibTorch that TARGET loads oneDNN's sgemm, unless that is turned off.
function(terpsi_use_onednn target)
  if(TERPSI_ONEDNN_GEMM)
    find_library(ONEDNN_LIBRARY dnnl REQUIRED)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/apps/cli/main/onednn_gemm.cpp)
    target_link_libraries(${target} PRIVATE ${ONEDNN_LIBRARY})
    target_link_options(${target} PRIVATE LINKER:--export-dynamic-symbol=sgemm_)
  endif()
endfunction()
