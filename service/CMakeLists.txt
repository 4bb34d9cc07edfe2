# The coterie program. All but main.c goes into a library that the tests link with too.
include(../cmake/embed.cmake)

file(GLOB sources CONFIGURE_DEPENDS */*.c */*/*.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")

pkg_check_modules(SERVICE REQUIRED IMPORTED_TARGET GLOBAL
                  jansson hiredis libmicrohttpd libcrypto libxxhash zlib)

add_library(coterie_service STATIC ${sources})
target_include_directories(coterie_service PUBLIC ..)
target_link_libraries(coterie_service PUBLIC coterie::static PkgConfig::SERVICE Threads::Threads m)

# A folder that embeds files or needs a further library says so in its own build.cmake.
file(GLOB folder_rules CONFIGURE_DEPENDS */build.cmake)
foreach(rules IN LISTS folder_rules)
  include(${rules})
endforeach()

add_executable(coterie cli/main.c)
target_link_libraries(coterie PRIVATE coterie_service)
# main.c gives libgomp a default, which it can do only if libgomp starts as part of the program.
if(OpenMP_C_LIB_NAMES MATCHES gomp)
  find_library(STATIC_GOMP libgomp.a HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
endif()
if(STATIC_GOMP)
  target_link_options(coterie PRIVATE
                      LINKER:--whole-archive,${STATIC_GOMP},--no-whole-archive,--as-needed)
endif()
set_target_properties(coterie PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
