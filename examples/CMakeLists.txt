add_subdirectory(fit)

set(examples adi_shifts fewest_states lattice_qcd lossy_metal low_pass matrix_exponential relaxation_times repeated_pole
  step_response tanh_kernel)
foreach(example IN LISTS examples)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE ratmax::precompiled)
endforeach()

# It runs the paper's problems as the tests define them, so it is built with the tests.
if(TARGET problems)
  add_executable(paper_figures paper_figures.cpp)
  target_link_libraries(paper_figures PRIVATE fit_reader problems ratmax::precompiled)
endif()

if(RATMAX_BOOST_INCLUDE_DIR)
  add_executable(burn_up burn_up.cpp)
  target_link_libraries(burn_up PRIVATE ratmax::ratmax)
  target_include_directories(burn_up SYSTEM PRIVATE "${RATMAX_BOOST_INCLUDE_DIR}")
endif()
