# What the layers link. It is installed too, for find_package(terpsi).
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFMPEG REQUIRED IMPORTED_TARGET libavformat libavcodec libavutil>=57.24 libswresample)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(SOXR REQUIRED IMPORTED_TARGET soxr)
pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)
pkg_check_modules(ASSIMP REQUIRED IMPORTED_TARGET assimp)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

find_library(STEMMER_LIBRARY stemmer REQUIRED)
find_library(YUV_LIBRARY yuv REQUIRED)

find_package(Ceres 2.1 REQUIRED)

# The keypoint fit needs only Ceres's header-only solver, so a program without `capture` need not link Ceres.
if(NOT TARGET ceres_headers)
  add_library(ceres_headers INTERFACE IMPORTED)
  target_include_directories(ceres_headers INTERFACE $<TARGET_PROPERTY:Ceres::ceres,INTERFACE_INCLUDE_DIRECTORIES>)
endif()

if(TERPSI_MODELS)
  if(NOT TERPSI_TORCH_WHEEL)
    find_package(Torch REQUIRED)
  elseif(NOT TARGET torch)
    # The wheel's own CMake files ask for the CUDA compiler, which terpsi has no use for.
    find_library(TORCH_WHEEL_LIBRARY torch PATHS ${TERPSI_TORCH_WHEEL}/lib NO_DEFAULT_PATH REQUIRED)
    file(GLOB torch_parts ${TERPSI_TORCH_WHEEL}/lib/*.so)
    list(FILTER torch_parts INCLUDE REGEX "/lib(c10|c10_cuda|torch_cpu|torch_cuda)\\.so$")
    add_library(torch INTERFACE IMPORTED)
    target_include_directories(torch INTERFACE ${TERPSI_TORCH_WHEEL}/include/torch/csrc/api/include)
    # Its copy of fmt must not hide the system's, which is a standard folder and so cannot be put first.
    set(torch_headers ${CMAKE_BINARY_DIR}/torch_headers)
    file(MAKE_DIRECTORY ${torch_headers})
    foreach(folder ATen c10 caffe2 torch)
      file(CREATE_LINK ${TERPSI_TORCH_WHEEL}/include/${folder} ${torch_headers}/${folder} SYMBOLIC)
    endforeach()
    target_include_directories(torch INTERFACE ${torch_headers})
    # Nothing names a symbol of the CUDA part, which registers itself when it is loaded.
    target_link_libraries(torch INTERFACE -Wl,--no-as-needed ${torch_parts} -Wl,--as-needed)
  endif()
  pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
endif()
