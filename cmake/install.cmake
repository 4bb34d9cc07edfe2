# What `cmake --install` puts where, and the Debian package that the target `package` makes.
include(CMakePackageConfigHelpers)
set(package_files ${PROJECT_SOURCE_DIR}/deploy/package)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/coterie)
install(TARGETS coterie_shared coterie_static EXPORT coterie)
install(DIRECTORY include/coterie TYPE INCLUDE)
install(EXPORT coterie NAMESPACE coterie:: FILE coterie-config.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(coterie-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/coterie-config-version.cmake DESTINATION ${cmake_folder})

# The pkg-config file finds the prefix from its own place, so that an installation can be moved.
file(RELATIVE_PATH PREFIX_FROM_PKGCONFIG ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_PREFIX})
list(JOIN COTERIE_LINK_FLAGS " " PRIVATE_LINK_FLAGS)
configure_file(${package_files}/coterie.pc.in coterie.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/coterie.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The licences of what NOTICES.md lists. xxHash has its own at the head of its header.
set(licences ${CMAKE_INSTALL_DOCDIR}/licences)
find_file(XXHASH_HEADER xxhash.h HINTS ${XXHASH_INCLUDE_DIRS} ${XXHASH_INCLUDEDIR} REQUIRED)
file(READ ${XXHASH_HEADER} notice LIMIT 4096)
string(REGEX REPLACE "\\*/.*" "*/\n" notice "${notice}")
file(WRITE ${PROJECT_BINARY_DIR}/xxhash.txt "${notice}")
install(FILES ${PROJECT_BINARY_DIR}/xxhash.txt DESTINATION ${licences})
install(FILES NOTICES.md TYPE DOC)

if(NOT COTERIE_SERVICE)
  return()
endif()

install(TARGETS coterie)
install(FILES ${package_files}/completion.bash RENAME coterie
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES deploy/systemd/coterie.service DESTINATION lib/systemd/system)
install(FILES deploy/systemd/coterie.sysusers RENAME coterie.conf DESTINATION lib/sysusers.d)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md SECURITY.md TYPE DOC)
install(DIRECTORY docs api TYPE DOC REGEX "/(node_modules|__pycache__|\\.[^/]*_cache)$" EXCLUDE)
get_property(embedded_licences GLOBAL PROPERTY COTERIE_EMBEDDED_LICENCES)
foreach(licence IN LISTS embedded_licences)
  string(REGEX REPLACE ".*/node_modules/@?(.*)/[^/]*" "\\1.txt" name ${licence})
  string(REPLACE / - name ${name})
  install(FILES ${licence} RENAME ${name} DESTINATION ${licences})
endforeach()

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT coterie.1
    COMMAND ${COTERIE_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/man_page.py $<TARGET_FILE:coterie> coterie.1
    DEPENDS coterie ${CMAKE_CURRENT_LIST_DIR}/man_page.py
    VERBATIM)
  add_custom_target(man_page ALL DEPENDS coterie.1)
  install(FILES ${PROJECT_BINARY_DIR}/coterie.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Coterie maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "An HTTP service, a command and a C library for triangles, cores, trusses,
communities, maximal cliques, bicliques and plexes, and edge clique covers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# What no linker sees: libcurl is loaded on first use, and `serve` runs redis-server.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcurl4, ca-certificates, redis-server")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libarchive-dev, libexpat1-dev, libgmp-dev, libisal-dev, libutf8proc-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${package_files}/postinst ${package_files}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
