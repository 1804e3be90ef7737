# The pinned libraries as targets. Only what terpsi calls is compiled, and none of their own build scripts is run:
# those take longer than the compiler does, and several cannot build for another system.
include(cmake/Pinned.cmake)
set(generated ${PROJECT_BINARY_DIR}/generated)

# terpsi_library(NAME INCLUDE folders... [SOURCES patterns...] [EXCEPT regex] [DEFINE ...]) makes terpsi_with_NAME.
function(terpsi_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCEPT" "INCLUDE;SOURCES;DEFINE")
  set(target terpsi_with_${name})
  if(arg_SOURCES)
    file(GLOB sources ${arg_SOURCES})
    if(arg_EXCEPT)
      list(FILTER sources EXCLUDE REGEX "/[^/]*(${arg_EXCEPT})[^/]*$")
    endif()
    add_library(${target} STATIC ${sources})
    target_include_directories(${target} SYSTEM PRIVATE ${arg_INCLUDE})
    target_compile_definitions(${target} PRIVATE ${arg_DEFINE})
    # A fuzzer is to find what these do to memory, and not stop at their signed shifts.
    target_compile_options(${target} PRIVATE -w $<$<BOOL:${TERPSI_FUZZ}>:-fno-sanitize=undefined>)
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF C_VISIBILITY_PRESET hidden)
  else()
    add_library(${target} INTERFACE)
  endif()
  target_include_directories(${target} SYSTEM INTERFACE "$<BUILD_INTERFACE:${arg_INCLUDE}>")
  terpsi_exported(${target})
endfunction()

# These three are in terpsi's own headers, and are installed with them.
set(TERPSI_HEADER_FOLDERS ${eigen_folder}/Eigen ${fmt_folder}/include/fmt ${json_folder}/include/nlohmann)
terpsi_library(headers INCLUDE ${eigen_folder} ${fmt_folder}/include ${json_folder}/include SOURCES ${fmt_folder}/src/format.cc)
target_include_directories(terpsi_with_headers INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/terpsi/with>)
# Clang 20 refuses the way in which this fmt checks its own formats as it is compiled.
target_compile_definitions(terpsi_with_headers PUBLIC $<$<CXX_COMPILER_ID:Clang,AppleClang>:FMT_CONSTEVAL=>)

terpsi_library(fast_float INCLUDE ${fast_float_folder}/include)
terpsi_library(tiny_solver INCLUDE ${ceres_folder}/include)
terpsi_library(miniaudio INCLUDE ${miniaudio_folder})
terpsi_library(cli11 INCLUDE ${cli11_folder}/include)
terpsi_library(httplib INCLUDE ${httplib_folder})
if(WIN32)
  target_link_libraries(terpsi_with_httplib INTERFACE ws2_32)
endif()

terpsi_library(zlib INCLUDE ${zlib_folder} ${zlib_folder}/contrib EXCEPT "gz|infback" DEFINE NOCRYPT IOAPI_NO_64
               SOURCES ${zlib_folder}/*.c ${zlib_folder}/contrib/minizip/ioapi.c ${zlib_folder}/contrib/minizip/zip.c
                       ${zlib_folder}/contrib/minizip/unzip.c)
terpsi_library(utf8proc INCLUDE ${utf8proc_folder} SOURCES ${utf8proc_folder}/utf8proc.c)
target_compile_definitions(terpsi_with_utf8proc PUBLIC UTF8PROC_STATIC)
terpsi_library(snowball INCLUDE ${snowball_folder}/libstemmer_c
               SOURCES ${snowball_folder}/libstemmer_c/runtime/*.c ${snowball_folder}/libstemmer_c/src_c/stem_UTF_8_english.c)
terpsi_library(stb INCLUDE ${stb_folder} SOURCES ${PROJECT_SOURCE_DIR}/io/formats/images/stb.c)
target_link_libraries(terpsi_with_stb PRIVATE terpsi_with_zlib)
terpsi_library(ufbx INCLUDE ${ufbx_folder}/ufbx SOURCES ${ufbx_folder}/ufbx/ufbx.c
               DEFINE UFBX_NO_SUBDIVISION UFBX_NO_TESSELLATION UFBX_NO_GEOMETRY_CACHE UFBX_NO_FORMAT_OBJ)

# The decoders of glTF's packed meshes and textures.
terpsi_library(meshopt INCLUDE ${meshopt_folder}/vendor/src DEFINE MESHOPTIMIZER_NO_SIMD
               SOURCES ${meshopt_folder}/vendor/src/*codec.cpp ${meshopt_folder}/vendor/src/vertexfilter.cpp EXCEPT meshlet)
file(CONFIGURE OUTPUT ${generated}/draco/draco_features.h CONTENT
     "#define DRACO_MESH_COMPRESSION_SUPPORTED\n#define DRACO_NORMAL_ENCODING_SUPPORTED\n#define DRACO_STANDARD_EDGEBREAKER_SUPPORTED\n")
block()
  set(parts attributes compression compression/* compression/attributes/* core mesh metadata point_cloud)
  list(TRANSFORM parts REPLACE ".+" "${draco_folder}/src/draco/\\0/*.cc")
  terpsi_library(draco INCLUDE ${draco_folder}/src ${generated} SOURCES ${parts}
                 EXCEPT "test|encod|kd_tree|cloud_sequential|builder|cycle|shannon|compression_options|equivalent|cleanup|features|splitter|stripifier|mesh_utils|property|structural|adaptive|symbol_bit|direct_bit")
endblock()
set_target_properties(terpsi_with_draco PROPERTIES UNITY_BUILD ON)
file(CONFIGURE OUTPUT ${generated}/src/webp/config.h CONTENT "") # with no entries, it asks for plain C
terpsi_library(webp INCLUDE ${webp_folder} ${generated} DEFINE HAVE_CONFIG_H WEBP_REDUCE_SIZE WEBP_REDUCE_CSP
               SOURCES ${webp_folder}/src/dec/*.c ${webp_folder}/src/dsp/*.c ${webp_folder}/src/utils/*.c
               EXCEPT "enc|cost|ssim|writer|idec|quant_levels_utils|mips|msa|neon|sse")
terpsi_library(basis INCLUDE ${basis_folder}/vendor/basis_universal/transcoder
               SOURCES ${basis_folder}/vendor/basis_universal/transcoder/basisu_transcoder.cpp
                       ${zstd_folder}/lib/common/*.c ${zstd_folder}/lib/decompress/*.c EXCEPT "pool|threading"
               DEFINE ZSTD_DISABLE_ASM ZSTD_TRACE=0 DYNAMIC_BMI2=0 ZSTD_NO_INLINE)
foreach(format DXT1 DXT5A BC7_MODE5 PVRTC1 PVRTC2 ETC2_EAC_A8 ETC2_EAC_RG11 ASTC ATC FXT1) # those of graphics cards
  target_compile_definitions(terpsi_with_basis PRIVATE BASISD_SUPPORT_${format}=0)
endforeach()
target_compile_options(terpsi_with_basis PRIVATE -fno-strict-aliasing)
foreach(library stb ufbx meshopt draco webp basis)
  target_compile_options(terpsi_with_${library} PRIVATE -O1)
endforeach()

terpsi_library(highway INCLUDE ${highway_folder} SOURCES ${highway_folder}/hwy/abort.cc ${highway_folder}/hwy/targets.cc)
# Vectors of no fixed size cannot be held in arrays, and the x86 targets between these would add only compile time.
target_compile_definitions(terpsi_with_highway PUBLIC HWY_STATIC_DEFINE
  "HWY_DISABLED_TARGETS=(HWY_ALL_SVE|HWY_NEON_BF16|HWY_NEON|HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_AVX3_ZEN4|HWY_AVX3_SPR)")

block()
  foreach(setting WITH_CR32 HAVE_STDBOOL_H HAVE_STDINT_H HAVE_LRINT)
    set(${setting} ON)
  endforeach()
  set(parts soxr data-io filter cr cr32 fft4g32 fft4g64 dbesi0)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT EMSCRIPTEN)
    set(WITH_CR32S ON)
    set(WITH_PFFFT ON)
    list(APPEND parts cr32s pffft32s util32s)
  endif()
  configure_file(${soxr_folder}/soxr-config.h.in ${generated}/soxr-config.h)
  list(TRANSFORM parts REPLACE ".+" "${soxr_folder}/src/\\0.c")
  if(EMSCRIPTEN)
    # It calls these with more arguments than they take, which WebAssembly refuses.
    file(READ ${soxr_folder}/src/fft4g32.c text)
    string(REPLACE "null(void)" "null(int length)" text "${text}")
    string(REPLACE "double * H)" "double * H, void * scratch)" text "${text}")
    string(REPLACE "nothing(void) {}" "nothing(void * a) {} static void no_order(int a, void * b, void * c, void * d) {}" text "${text}")
    string(REPLACE "multiplier,\n  (fn_t)nothing" "multiplier, (fn_t)no_order" text "${text}")
    file(CONFIGURE OUTPUT ${generated}/fft4g32.c CONTENT "${text}" @ONLY)
    list(TRANSFORM parts REPLACE ".*/fft4g32.c" ${generated}/fft4g32.c)
  endif()
  terpsi_library(soxr INCLUDE ${soxr_folder}/src ${generated} DEFINE SOXR_LIB
                 SOURCES ${parts} ${PROJECT_SOURCE_DIR}/core/audio/fft_plans.c)
  if(EMSCRIPTEN)
    target_compile_options(terpsi_with_soxr PRIVATE -msse) # which it translates
  endif()
endblock()

block()
  foreach(bits 16 32 64)
    set(SIZE${bits} int${bits}_t)
    set(USIZE${bits} uint${bits}_t)
  endforeach()
  set(INCLUDE_INTTYPES_H 1)
  set(INCLUDE_STDINT_H 1)
  set(INCLUDE_SYS_TYPES_H 1)
  configure_file(${ogg_folder}/include/ogg/config_types.h.in ${generated}/ogg/config_types.h)
endblock()
set(ogg_headers ${ogg_folder}/include ${generated})
terpsi_library(ogg INCLUDE ${ogg_headers} SOURCES ${ogg_folder}/src/*.c)
terpsi_library(vorbis INCLUDE ${vorbis_folder}/include ${ogg_headers} SOURCES ${vorbis_folder}/lib/*.c
               EXCEPT "analysis|barkmel|psytune|tone|vorbisenc")
target_compile_options(terpsi_with_vorbis PRIVATE -O1)
terpsi_library(opus INCLUDE ${opus_folder}/include ${opusfile_folder}/include ${ogg_headers} DEFINE OPUS_BUILD VAR_ARRAYS HAVE_LRINTF
               SOURCES ${opus_folder}/celt/*.c ${opus_folder}/silk/*.c ${opus_folder}/src/opus.c
                       ${opus_folder}/src/opus_decoder.c ${opus_folder}/src/opus_multistream*.c
                       ${opusfile_folder}/src/info.c ${opusfile_folder}/src/internal.c
                       ${opusfile_folder}/src/opusfile.c ${opusfile_folder}/src/stream.c
               EXCEPT "demo|encode|enc_API|control_|NSQ|VAD|VQ_|A2NLSF|del_dec|LR_to_MS|stereo_find|stereo_quant|quant_LTP|process_NLSFs|HP_variable")
target_include_directories(terpsi_with_opus PRIVATE ${opus_folder}/celt ${opus_folder}/silk ${opus_folder}/silk/float)
foreach(codec vorbis opus)
  target_link_libraries(terpsi_with_${codec} PRIVATE terpsi_with_ogg)
endforeach()
