# share/terpsi, which the programs find beside their own folder in the build as they do once installed.
set(TERPSI_SHARED ${PROJECT_BINARY_DIR}/share/terpsi)
file(MAKE_DIRECTORY ${TERPSI_SHARED})
foreach(folder weights completions)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${TERPSI_SHARED}/${folder} SYMBOLIC)
endforeach()
file(COPY ${font_folder}/share/fonts/truetype/dejavu/DejaVuSans.ttf DESTINATION ${TERPSI_SHARED}/fonts)

add_custom_target(terpsi_web ALL)
find_program(NPM npm)
if(TERPSI_WEB AND NPM)
  set(web ${PROJECT_SOURCE_DIR}/apps/web)
  file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS ${web}/src/*)
  add_custom_command(OUTPUT ${web}/node_modules/.package-lock.json DEPENDS ${web}/package-lock.json
                     COMMAND ${NPM} ci --loglevel=error --include=dev --ignore-scripts --no-audit --no-fund
                     WORKING_DIRECTORY ${web} COMMENT "Fetching the page's packages")
  add_custom_command(OUTPUT ${TERPSI_SHARED}/web/player.js
                     DEPENDS ${web}/node_modules/.package-lock.json ${web}/index.html ${web}/vite.config.ts ${web_sources}
                     COMMAND ${CMAKE_COMMAND} -E env TERPSI_WEB_OUTPUT=${TERPSI_SHARED}/web ${NPM} run --silent build
                     WORKING_DIRECTORY ${web} COMMENT "Building the studio and the player")
  target_sources(terpsi_web PRIVATE ${TERPSI_SHARED}/web/player.js)
elseif(TERPSI_WEB)
  message(STATUS "npm was not found, so the studio and .html output are left out")
endif()

# terpsi_install_shared(PREFIX) installs it under PREFIX.
function(terpsi_install_shared prefix)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/weights ${PROJECT_SOURCE_DIR}/completions DESTINATION ${prefix}share/terpsi)
  install(DIRECTORY ${TERPSI_SHARED}/web DESTINATION ${prefix}share/terpsi OPTIONAL)
  install(DIRECTORY ${TERPSI_SHARED}/fonts DESTINATION ${prefix}share/terpsi)
  foreach(name ${TERPSI_PINNED})
    install(FILES ${${name}_licence} DESTINATION ${prefix}share/doc/terpsi/licences RENAME ${name}.txt)
  endforeach()
  # The models' cards credit their data.
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${prefix}share/doc/terpsi)
endfunction()
