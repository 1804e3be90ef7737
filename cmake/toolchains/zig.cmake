# Zig's Clang, which carries its own C++ library and the symbols of an old glibc, so that what it builds runs on any
# Linux since 2013. The variables ZIG and ZIG_TARGET of the environment give the program and the system.
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR $ENV{ZIG_TARGET})
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_C_COMPILER $ENV{ZIG} cc -target $ENV{ZIG_TARGET})
set(CMAKE_CXX_COMPILER $ENV{ZIG} c++ -target $ENV{ZIG_TARGET})

# Zig adds these unless it is told not to.
set(flags "-g0 -fno-sanitize=undefined -ffunction-sections -fdata-sections")
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  string(APPEND flags " -mevex512") # or no kernel may use AVX-512
endif()
set(CMAKE_C_FLAGS_INIT ${flags})
set(CMAKE_CXX_FLAGS_INIT ${flags})
foreach(kind EXE SHARED MODULE)
  set(CMAKE_${kind}_LINKER_FLAGS_INIT "-s -Wl,--gc-sections")
endforeach()
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
