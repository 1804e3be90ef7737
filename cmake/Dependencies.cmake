# What comes from the system. It is installed too, for find_package(terpsi).
find_package(Threads REQUIRED)

if(TERPSI_CAPTURE)
  find_package(Ceres 2.1 REQUIRED)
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
    # Its copy of fmt must not hide ours.
    set(torch_headers ${CMAKE_BINARY_DIR}/torch_headers)
    file(MAKE_DIRECTORY ${torch_headers})
    foreach(folder ATen c10 caffe2 torch)
      file(CREATE_LINK ${TERPSI_TORCH_WHEEL}/include/${folder} ${torch_headers}/${folder} SYMBOLIC)
    endforeach()
    target_include_directories(torch INTERFACE ${torch_headers})
    # Nothing names a symbol of the CUDA part, which registers itself when it is loaded.
    target_link_libraries(torch INTERFACE -Wl,--no-as-needed ${torch_parts} -Wl,--as-needed)
  endif()
endif()
