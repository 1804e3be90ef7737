if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for a LibTorch outside the system's folders
include(GNUInstallDirs)
set(TERPSI_HEADERS $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# The layers also go into shared libraries. The option keeps that from costing speed.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)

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
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# terpsi_layer(NAME links...) makes the library terpsi::NAME from everything under src/NAME.
function(terpsi_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main/[^/]*$")
  add_library(terpsi_${name} STATIC ${sources})
  add_library(terpsi::${name} ALIAS terpsi_${name})
  set_target_properties(terpsi_${name} PROPERTIES EXPORT_NAME ${name})
  set_property(GLOBAL APPEND PROPERTY TERPSI_LAYERS terpsi_${name})
  target_compile_features(terpsi_${name} PUBLIC cxx_std_20)
  target_include_directories(terpsi_${name} PUBLIC ${TERPSI_HEADERS})
  target_link_libraries(terpsi_${name} ${ARGN})
endfunction()

# terpsi_export_only(TARGET MAP) hides all of a shared library's symbols but those in the version script MAP.
function(terpsi_export_only target map)
  target_link_options(${target} PRIVATE LINKER:--version-script=${map})
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${map})
endfunction()

# terpsi_use_onednn(TARGET) gives the LibTorch that TARGET loads oneDNN's sgemm, unless that is turned off.
function(terpsi_use_onednn target)
  if(TERPSI_ONEDNN_GEMM)
    find_library(ONEDNN_LIBRARY dnnl REQUIRED)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src/cli/main/onednn_gemm.cpp)
    target_link_libraries(${target} PRIVATE ${ONEDNN_LIBRARY})
    target_link_options(${target} PRIVATE LINKER:--export-dynamic-symbol=sgemm_)
  endif()
endfunction()
