cmake_minimum_required(VERSION 3.25)
project(terpsi VERSION 0.1.0 DESCRIPTION "Turns a song into a 3D dance" LANGUAGES C CXX)

option(TERPSI_MODELS "Build the layers and commands that need LibTorch" ON)
option(TERPSI_ONEDNN_GEMM "Have the command multiply matrices with oneDNN, not the system's BLAS" ON)
option(TERPSI_WEB "Build the pages of the studio and of .html output, if npm is there" ON)
option(TERPSI_PYTHON "Build the Python package; pip turns this on" OFF)
option(TERPSI_TESTS "Define the tests (built by the target terpsi_tests)" OFF)
option(TERPSI_FUZZ "Build with sanitizers, and define terpsi_fuzz; needs Clang" OFF)
option(TERPSI_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

include(cmake/Layers.cmake)
include(cmake/Dependencies.cmake)
include(cmake/SharedFiles.cmake)
find_package(CLI11 REQUIRED)

# Each layer may use only the layers named on its line.
terpsi_layer(base PUBLIC Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json
                  PRIVATE ZLIB::ZLIB PkgConfig::ZIP PkgConfig::UTF8PROC ${CMAKE_DL_LIBS})
terpsi_layer(kernels PRIVATE PkgConfig::HIGHWAY)
set_target_properties(terpsi_kernels PROPERTIES UNITY_BUILD OFF) # its one file includes itself
target_include_directories(terpsi_kernels PRIVATE src/kernels)
# Vectors of no fixed size cannot be held in arrays.
target_compile_definitions(terpsi_kernels PRIVATE "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
terpsi_layer(audio PUBLIC terpsi::base PkgConfig::FFMPEG PRIVATE terpsi::kernels PkgConfig::SOXR Threads::Threads)
terpsi_layer(motion PUBLIC terpsi::base PRIVATE $<BUILD_INTERFACE:ceres_headers>)
terpsi_layer(formats PUBLIC terpsi::motion PRIVATE PkgConfig::ASSIMP ZLIB::ZLIB)
terpsi_layer(render PUBLIC terpsi::audio terpsi::formats PRIVATE PkgConfig::CAIRO Threads::Threads)
terpsi_layer(metrics PUBLIC terpsi::audio terpsi::motion)
terpsi_layer(capture PUBLIC terpsi::render PRIVATE Ceres::ceres Threads::Threads)
terpsi_layer(corpus  PUBLIC terpsi::audio terpsi::formats PRIVATE ${STEMMER_LIBRARY})
terpsi_layer(evaluation PUBLIC terpsi::corpus terpsi::metrics)
if(TERPSI_MODELS)
  terpsi_layer(nn PUBLIC terpsi::corpus terpsi::kernels PRIVATE torch)
  terpsi_layer(models PUBLIC terpsi::nn terpsi::metrics PRIVATE torch)
  terpsi_layer(training PUBLIC terpsi::models PRIVATE torch ZLIB::ZLIB)
  terpsi_layer(pipeline PUBLIC terpsi::models terpsi::render)
  terpsi_layer(studio PUBLIC terpsi::pipeline PRIVATE PkgConfig::HTTPLIB Threads::Threads)
  # These only chain calls into other libraries: optimising them takes long and gains nothing.
  target_compile_options(terpsi_models PRIVATE -O0)
  target_compile_options(terpsi_training PRIVATE -O0)
  target_compile_options(terpsi_studio PRIVATE -O0)
endif()

terpsi_layer(cli PUBLIC terpsi::evaluation terpsi::render PRIVATE CLI11::CLI11)
target_compile_definitions(terpsi_cli PRIVATE TERPSI_VERSION="${PROJECT_VERSION}")
target_compile_options(terpsi_cli PRIVATE -O0) # it does no heavy work, and CLI11 is slow to optimise

add_executable(terpsi src/cli/main/terpsi.cpp)
target_link_libraries(terpsi PRIVATE terpsi::cli)

add_executable(terpsi-capture src/cli/main/capture.cpp)
target_link_libraries(terpsi-capture PRIVATE terpsi::capture terpsi::cli)
add_dependencies(terpsi terpsi-capture)

if(TERPSI_MODELS)
  add_executable(terpsi-engine src/cli/main/engine.cpp)
  target_link_libraries(terpsi-engine PRIVATE terpsi::cli terpsi::studio terpsi::training)
  terpsi_use_onednn(terpsi-engine)

  add_library(terpsi_c SHARED src/c/terpsi.cpp)
  add_library(terpsi::c ALIAS terpsi_c)
  set_target_properties(terpsi_c PROPERTIES OUTPUT_NAME terpsi EXPORT_NAME c VERSION ${PROJECT_VERSION} SOVERSION 0)
  target_include_directories(terpsi_c PUBLIC ${TERPSI_HEADERS})
  target_compile_definitions(terpsi_c PRIVATE TERPSI_VERSION="${PROJECT_VERSION}")
  target_compile_options(terpsi_c PRIVATE -O0)
  target_link_libraries(terpsi_c PRIVATE terpsi::pipeline)
  terpsi_export_only(terpsi_c ${PROJECT_SOURCE_DIR}/src/c/exports.map)

  if(TERPSI_PYTHON)
    add_subdirectory(python)
  endif()
endif()

if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(TERPSI_FUZZ OR TERPSI_TESTS)
  add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL tests/fuzz/targets.cpp)
  target_link_libraries(fuzz_targets PUBLIC terpsi::capture terpsi::corpus terpsi::metrics)
endif()
if(TERPSI_FUZZ)
  add_executable(terpsi_fuzz $<TARGET_OBJECTS:fuzz_targets>)
  target_link_libraries(terpsi_fuzz PRIVATE terpsi::capture terpsi::corpus terpsi::metrics -fsanitize=fuzzer)
endif()

if(TERPSI_TESTS)
  enable_testing()
  add_subdirectory(tests)

  # These are built with the tests so that they keep compiling, but not run by them.
  find_package(benchmark REQUIRED)
  add_executable(metrics_benchmark EXCLUDE_FROM_ALL bench/metrics.cpp)
  target_link_libraries(metrics_benchmark PRIVATE terpsi::metrics benchmark::benchmark)
  add_dependencies(terpsi_tests metrics_benchmark fuzz_targets)
  if(TERPSI_MODELS)
    add_executable(decoding_benchmark EXCLUDE_FROM_ALL bench/decoding.cpp)
    target_link_libraries(decoding_benchmark PRIVATE terpsi::pipeline terpsi::training torch)
    terpsi_use_onednn(decoding_benchmark)
    add_dependencies(terpsi_tests decoding_benchmark)
  endif()
endif()
