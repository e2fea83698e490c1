# ratmax::precompiled holds the solver for double and std::complex<double>. It is built only if something links it.
if(NOT TARGET ratmax::precompiled)
  add_library(ratmax_precompiled STATIC EXCLUDE_FROM_ALL
    "${CMAKE_CURRENT_LIST_DIR}/precompiled_real.cpp" "${CMAKE_CURRENT_LIST_DIR}/precompiled_complex.cpp")
  set_target_properties(ratmax_precompiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(ratmax_precompiled PRIVATE ratmax::ratmax)
  # With no build type, CMake gives no flags, and the solver would be tens of times slower.
  if(NOT CMAKE_CXX_FLAGS MATCHES "(^| )[-/]O" AND NOT MSVC)
    target_compile_options(ratmax_precompiled PRIVATE "$<$<CONFIG:>:-O2;-DNDEBUG>")
  endif()
  # Under its own names, none of its inline functions can be swapped for a user's that was compiled with other flags.
  target_compile_definitions(ratmax_precompiled PRIVATE Eigen=ratmax_private_eigen ratmax=ratmax_private)

  # Imported, so that a user's install(EXPORT) refers to it by name.
  add_library(ratmax::precompiled INTERFACE IMPORTED GLOBAL)
  target_link_libraries(ratmax::precompiled INTERFACE ratmax_precompiled ratmax::ratmax)
  target_compile_definitions(ratmax::precompiled INTERFACE RATMAX_PRECOMPILED)
endif()
