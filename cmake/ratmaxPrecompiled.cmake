# ratmax::precompiled holds the solver for double and std::complex<double>. It is built only if something links it, and
# in the user's own build: Eigen's alignment depends on the compiler's flags, so a shipped binary could not be trusted.
if(NOT TARGET ratmax_precompiled)
  add_library(ratmax_precompiled STATIC EXCLUDE_FROM_ALL
    "${CMAKE_CURRENT_LIST_DIR}/precompiled_real.cpp" "${CMAKE_CURRENT_LIST_DIR}/precompiled_complex.cpp")
  add_library(ratmax::precompiled ALIAS ratmax_precompiled)
  set_target_properties(ratmax_precompiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(ratmax_precompiled PUBLIC ratmax::ratmax)
  target_compile_definitions(ratmax_precompiled PUBLIC RATMAX_PRECOMPILED)
endif()
