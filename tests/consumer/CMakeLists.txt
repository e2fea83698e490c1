# A project outside the tree. Its two ways of getting ratmax are those that the README shows.
cmake_minimum_required(VERSION 3.18)
project(consumer CXX)
add_executable(app app.cpp)

if(RATMAX_URL)
  include(FetchContent)
  FetchContent_Declare(ratmax GIT_REPOSITORY ${RATMAX_URL} GIT_TAG main)
  FetchContent_MakeAvailable(ratmax)
  target_link_libraries(app PRIVATE ratmax::ratmax)
else()
  find_package(ratmax 1.0 REQUIRED)
  target_link_libraries(app PRIVATE ratmax::ratmax)
endif()

if(NOT TARGET ratmax::precompiled)
  message(FATAL_ERROR "ratmax::precompiled is missing")
endif()
