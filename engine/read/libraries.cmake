# What the readers link with. ISA-L inflates faster than zlib, which stands in where it is missing.
option(COTERIE_ISAL "Inflate gzip with ISA-L, if it is installed" ON)

pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET GLOBAL libarchive)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET GLOBAL expat)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
list(APPEND libraries PkgConfig::ARCHIVE PkgConfig::EXPAT PkgConfig::UTF8PROC)

if(COTERIE_ISAL)
  pkg_check_modules(ISAL IMPORTED_TARGET GLOBAL libisal)
endif()
if(COTERIE_ISAL AND ISAL_FOUND)
  list(APPEND libraries PkgConfig::ISAL)
  list(APPEND definitions COT_HAVE_ISAL)
else()
  find_package(ZLIB REQUIRED)
  list(APPEND libraries ZLIB::ZLIB)
endif()
