# What the readers link with.
find_package(ZLIB REQUIRED)
list(APPEND libraries ZLIB::ZLIB)
