# The API description is written in YAML, and embedded as the JSON that /openapi.json serves.
find_program(COTERIE_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python 3 that has PyYAML")
set(description ${CMAKE_CURRENT_BINARY_DIR}/openapi.json)
add_custom_command(OUTPUT ${description}
  COMMAND ${COTERIE_PYTHON} cmake/yaml_to_json.py api/openapi.yaml ${description}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  DEPENDS ${PROJECT_SOURCE_DIR}/api/openapi.yaml ${PROJECT_SOURCE_DIR}/cmake/yaml_to_json.py
  VERBATIM)
coterie_embed(coterie_service API_FILES ${CMAKE_CURRENT_BINARY_DIR} ${description})

# ISA-L compresses downloads several times as fast as zlib, which stands in where it is missing.
pkg_check_modules(HTTP_ISAL QUIET IMPORTED_TARGET GLOBAL libisal)
if(HTTP_ISAL_FOUND)
  target_link_libraries(coterie_service PUBLIC PkgConfig::HTTP_ISAL)
  set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/gzip.c
                              PROPERTIES COMPILE_DEFINITIONS HAVE_ISAL)
endif()
