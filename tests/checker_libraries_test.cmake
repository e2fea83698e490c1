# Configures the checker with a mock FLINT 3 in front of a mock Arb 2. Takes SOURCE, SCRATCH, COMPILER, Eigen3_DIR and
# nlohmann_json_DIR.
file(REMOVE_RECURSE "${SCRATCH}")
foreach(mock new/include/flint/acb.h new/lib/libflint.so new/lib/libgmp.so old/include/acb.h old/lib/libflint-arb.so
    old/lib/libflint.so old/lib/libgmp.so)
  file(WRITE "${SCRATCH}/${mock}" "")
endforeach()
set(ENV{CMAKE_PREFIX_PATH} "${SCRATCH}/new:${SCRATCH}/old")
execute_process(COMMAND ${CMAKE_COMMAND} -S "${SOURCE}/examples/checker" -B "${SCRATCH}/build" "-DCMAKE_CXX_COMPILER=${COMPILER}"
  "-DEigen3_DIR=${Eigen3_DIR}" "-Dnlohmann_json_DIR=${nlohmann_json_DIR}" OUTPUT_QUIET)
file(STRINGS "${SCRATCH}/build/CMakeCache.txt" found REGEX "^(ARB|FLINT|GMP)_(LIBRARY|INCLUDE_DIR):")
list(FILTER found INCLUDE REGEX "/new/")
list(LENGTH found count)
if(NOT count EQUAL 4)
  message(FATAL_ERROR "only these came from the place of the headers: ${found}")
endif()
