# A project of its own, so that it cannot see the library's headers.
cmake_minimum_required(VERSION 3.18)
project(checker CXX)
find_package(Eigen3 CONFIG REQUIRED)
include(claim.cmake)
# Arb is part of FLINT from version 3 on. The libraries must be those of the headers, whatever else is installed.
find_path(ARB_INCLUDE_DIR NAMES flint/acb.h acb.h REQUIRED)
set(beside_headers "${ARB_INCLUDE_DIR}/../lib" "${ARB_INCLUDE_DIR}/../lib/${CMAKE_LIBRARY_ARCHITECTURE}" "${ARB_INCLUDE_DIR}/../lib64")
function(find_beside_headers library)
  find_library(${library} NAMES ${ARGN} NAMES_PER_DIR PATHS ${beside_headers} NO_DEFAULT_PATH)
  find_library(${library} NAMES ${ARGN} NAMES_PER_DIR REQUIRED)
endfunction()
find_beside_headers(FLINT_LIBRARY flint)
find_beside_headers(GMP_LIBRARY gmp)
if(EXISTS "${ARB_INCLUDE_DIR}/flint/acb.h")
  find_beside_headers(ARB_LIBRARY flint)
else()
  find_beside_headers(ARB_LIBRARY flint-arb arb)
endif()

add_library(checker STATIC alternation.cpp check.cpp duality.cpp excess.cpp gain.cpp membership.cpp quotient.cpp
  real_part.cpp roots.cpp rounding.cpp)
set_target_properties(checker PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 5)
target_compile_features(checker PUBLIC cxx_std_17)
target_include_directories(checker INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/..")
target_include_directories(checker SYSTEM PRIVATE "${ARB_INCLUDE_DIR}")
target_link_libraries(checker PUBLIC claim PRIVATE Eigen3::Eigen "${ARB_LIBRARY}" "${FLINT_LIBRARY}"
  "${GMP_LIBRARY}")

add_executable(verify main.cpp)
target_link_libraries(verify PRIVATE checker)
