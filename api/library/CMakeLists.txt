# A program on the engine alone: the installed one, or with -DCOTERIE_GIT=URL one built from source.
cmake_minimum_required(VERSION 3.22)
project(rank C)

if(COTERIE_GIT)
  include(FetchContent)
  FetchContent_Declare(coterie GIT_REPOSITORY ${COTERIE_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(coterie)
else()
  find_package(coterie 0.1 REQUIRED)
endif()

add_executable(rank rank.c)
target_link_libraries(rank PRIVATE coterie::coterie)

add_executable(rank_static rank.c)
target_link_libraries(rank_static PRIVATE coterie::static)
