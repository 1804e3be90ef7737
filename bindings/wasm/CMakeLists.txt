# The C interface as a WebAssembly module. terpsi.ts wraps it, and the component "npm" installs the package.
file(STRINGS ../c/terpsi.h declarations REGEX "^[a-z].* terpsi_[a-z_]+\\(")
list(TRANSFORM declarations REPLACE ".* (terpsi_[a-z_]+)\\(.*" "_\\1")
list(FILTER declarations INCLUDE REGEX "^_terpsi_")
list(JOIN declarations "," functions)

add_executable(terpsi_wasm ../c/terpsi.cpp)
set_target_properties(terpsi_wasm PROPERTIES OUTPUT_NAME core RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/npm)
target_compile_definitions(terpsi_wasm PRIVATE TERPSI_VERSION="${PROJECT_VERSION}")
target_link_libraries(terpsi_wasm PRIVATE terpsi::core)
# Higher levels run Binaryen, and conda-forge's is too old for its Emscripten. The code itself is compiled at -O2.
target_link_options(terpsi_wasm PRIVATE -O1 -Wno-version-check --no-entry -sEXPORT_ES6 -sENVIRONMENT=web,worker,node -sFORCE_FILESYSTEM
                    -sALLOW_MEMORY_GROWTH -sALLOW_TABLE_GROWTH -sSTACK_SIZE=8MB -sEXPORTED_FUNCTIONS=${functions},_malloc,_free
                    -sEXPORTED_RUNTIME_METHODS=FS,HEAPU8,UTF8ToString,addFunction,removeFunction)

set(web_tools ${PROJECT_SOURCE_DIR}/apps/web/node_modules)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/npm/terpsi.js DEPENDS terpsi.ts native.ts ${web_tools}/.package-lock.json
                   COMMAND ${web_tools}/.bin/tsc -p ${CMAKE_CURRENT_SOURCE_DIR} --outDir ${PROJECT_BINARY_DIR}/npm)
add_custom_target(terpsi_npm DEPENDS ${PROJECT_BINARY_DIR}/npm/terpsi.js)
add_dependencies(terpsi_npm terpsi_wasm terpsi_web)
configure_file(package.json.in ${PROJECT_BINARY_DIR}/npm/package.json @ONLY)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME npm)
install(DIRECTORY ${PROJECT_BINARY_DIR}/npm/ DESTINATION .)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION .)
install(FILES ${PROJECT_SOURCE_DIR}/docs/javascript.md DESTINATION . RENAME README.md)
terpsi_install_shared("")
