include(CheckCXXSourceCompiles)
enable_language(C)
find_package(Catch2 CONFIG REQUIRED)
find_package(Threads REQUIRED)
if(NOT RATMAX_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "The tests need Boost's headers: install libboost-dev (apt) or libboost-headers (conda)")
endif()

add_library(testing INTERFACE)
target_link_libraries(testing INTERFACE problems)
target_compile_definitions(testing INTERFACE RATMAX_CATCH_VERSION=${Catch2_VERSION_MAJOR})
target_compile_options(testing INTERFACE -Wall -Wextra -Wno-psabi)
# Version 2 is headers alone, and so serves under any standard library.
if(Catch2_VERSION_MAJOR GREATER 2)
  target_link_libraries(testing INTERFACE Catch2::Catch2WithMain)
else()
  add_library(catch_main STATIC support/main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  target_compile_options(catch_main PRIVATE -O0)
  target_link_libraries(testing INTERFACE catch_main)
endif()

# conda's Catch2 needs the C++ runtime that lies beside it, which may be newer than the compiler's.
get_filename_component(catch_libraries "${Catch2_DIR}/../.." ABSOLUTE)
if(EXISTS "${catch_libraries}/libstdc++.so")
  target_link_directories(testing INTERFACE "${catch_libraries}")
endif()

# The solver is compiled once, in ratmax::precompiled, so a test file builds in seconds. Here it keeps its usual names,
# and lends its parts to float data too; tests/consumer builds it as users do.
set_target_properties(ratmax_precompiled PROPERTIES COMPILE_DEFINITIONS ""
  SOURCES "${CMAKE_CURRENT_SOURCE_DIR}/support/solver_real.cpp;${CMAKE_CURRENT_SOURCE_DIR}/support/solver_complex.cpp")
# So is the making of float kernels, for the examples and the manual too.
add_library(float_kernel STATIC support/float_kernel.cpp)
target_link_libraries(float_kernel PUBLIC ratmax::precompiled)
function(use_float_kernel target)
  target_link_libraries(${target} PRIVATE float_kernel)
  target_compile_options(${target} PRIVATE -include "${CMAKE_CURRENT_SOURCE_DIR}/support/float_kernel.hpp")
endfunction()

# And the solver of reduce and stieltjes.
add_library(modal_solver STATIC support/modal_solver.cpp)
target_link_libraries(modal_solver PUBLIC ratmax::precompiled)
function(use_modal_solver target)
  target_link_libraries(${target} PRIVATE modal_solver)
  target_link_options(${target} PRIVATE $<TARGET_OBJECTS:modal_solver>)
  target_compile_options(${target} PRIVATE -include "${CMAKE_CURRENT_SOURCE_DIR}/support/modal_solver.hpp")
endfunction()

# Quick to compile. The solver's objects are linked first, so that its optimised copies of what both hold are kept.
function(leave_unoptimised target)
  target_compile_options(${target} PRIVATE -O0)
  target_link_options(${target} PRIVATE $<TARGET_OBJECTS:ratmax_precompiled>)
endfunction()

add_executable(unit_tests
  automatic_test.cpp awkward_test.cpp barycentric_test.cpp c_source_test.cpp cancel_test.cpp certificate_test.cpp
  combinations_test.cpp domains_test.cpp emitted_test.cpp exact_test.cpp families_test.cpp fixed_poles_test.cpp
  forgery_test.cpp forms_test.cpp
  gain_test.cpp header_test.cpp infinite_test.cpp interface_test.cpp kernel_test.cpp least_squares_test.cpp
  loops_test.cpp margin_test.cpp missed_target_test.cpp order_test.cpp outliers_test.cpp paper_test.cpp
  positive_real_test.cpp property_test.cpp range_test.cpp reader_test.cpp reduce_test.cpp spice_test.cpp
  stieltjes_test.cpp survey_test.cpp symmetry_test.cpp systems_test.cpp touchstone_test.cpp
  support/float_complex.cpp support/float_real.cpp)
target_link_libraries(unit_tests PRIVATE testing checker fit_reader float_kernel modal_solver ratmax::precompiled Threads::Threads)
target_precompile_headers(unit_tests PRIVATE support/testing.hpp)
target_compile_definitions(unit_tests PRIVATE
  RATMAX_C_COMPILER="${CMAKE_C_COMPILER}" RATMAX_SCRATCH="${CMAKE_CURRENT_BINARY_DIR}/scratch"
  RATMAX_SOURCE="${PROJECT_SOURCE_DIR}")
# The sanitizers run fifty times slower, so they leave out the long suites and the cases tagged [slow].
option(RATMAX_QUICK_TESTS "Leave out the long unit tests" OFF)
set(tags automatic awkward barycentric c_source cancel certificate combinations domains emitted exact families fixed
  forgery forms gain header infinite interface kernel loops margin missed order outliers paper positive range reader reduce
  spice squares stieltjes survey symmetry systems touchstone witness)
leave_unoptimised(unit_tests)
target_link_options(unit_tests PRIVATE $<TARGET_OBJECTS:float_kernel> $<TARGET_OBJECTS:modal_solver>)
if(RATMAX_QUICK_TESTS)
  # In two batches, so that what the suites share is instantiated twice and not in each.
  set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12 DISABLE_PRECOMPILE_HEADERS ON)
else()
  # Small batches, so that one still rebuilds within a minute.
  set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 4)
  # This one spends its time in its own code.
  set_source_files_properties(kernel_test.cpp PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
  target_sources(unit_tests PRIVATE large_test.cpp phases_test.cpp problems_test.cpp search_test.cpp settings_test.cpp)
  list(APPEND tags further large phases problems published relations search settings zolotarev)
endif()
foreach(tag IN LISTS tags)
  add_test(NAME ${tag} COMMAND unit_tests "[${tag}]$<$<BOOL:${RATMAX_QUICK_TESTS}>:~[slow]>" --warn NoAssertions)
  set_tests_properties(${tag} PROPERTIES LABELS unit FAIL_REGULAR_EXPRESSION "No tests ran")
endforeach()

function(add_precision_test name real)
  add_executable(${name} precision_test.cpp)
  target_link_libraries(${name} PRIVATE testing)
  target_include_directories(${name} SYSTEM PRIVATE "${RATMAX_BOOST_INCLUDE_DIR}")
  target_compile_definitions(${name} PRIVATE "RATMAX_TEST_REAL=${real}" ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()
set_source_files_properties(precision_test.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_precision_test(long_double "long double")
# Its file comes first, so that the linker keeps the optimised copies of what both instantiate.
set_target_properties(long_double PROPERTIES SOURCES "double_kernel_test.cpp;precision_test.cpp")
set(CMAKE_REQUIRED_LIBRARIES quadmath)
check_cxx_source_compiles("#include <quadmath.h>\nint main() { return expq(0) != 1; }" RATMAX_HAS_QUADMATH)
if(RATMAX_HAS_QUADMATH)
  add_precision_test(complex_quad boost::multiprecision::float128 RATMAX_TEST_COMPLEX RATMAX_TEST_FLOAT128)
  set_target_properties(complex_quad PROPERTIES CXX_EXTENSIONS ON)
  target_link_libraries(complex_quad PRIVATE quadmath)
else()
  add_precision_test(complex_quad boost::multiprecision::cpp_bin_float_quad RATMAX_TEST_COMPLEX)
endif()

add_executable(allocation allocation_test.cpp)
target_link_libraries(allocation PRIVATE ratmax::ratmax)

find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  add_executable(threads threads_test.cpp)
  target_link_libraries(threads PRIVATE problems OpenMP::OpenMP_CXX)
  add_test(NAME threads COMMAND threads)
endif()

# These spend their time in the solver, which is compiled apart.
use_float_kernel(tanh_kernel)
set_source_files_properties(../examples/fit/make_kernel.cpp TARGET_DIRECTORY fit PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/support/float_kernel.hpp")
set_source_files_properties(../examples/fit/modal.cpp TARGET_DIRECTORY fit PROPERTIES
  COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/support/modal_solver.hpp")
target_link_libraries(fit PRIVATE float_kernel modal_solver)
foreach(reader claim verify)
  target_compile_options(${reader} PRIVATE -O0)
endforeach()
foreach(program adi_shifts fewest_states fit lattice_qcd lossy_metal matrix_exponential paper_figures relaxation_times
    repeated_pole)
  leave_unoptimised(${program})
endforeach()
target_link_options(fit PRIVATE $<TARGET_OBJECTS:modal_solver>)
use_modal_solver(fewest_states)
use_modal_solver(relaxation_times)

# Each example checks its own result.
foreach(program adi_shifts allocation burn_up fewest_states lattice_qcd lossy_metal low_pass matrix_exponential
    paper_figures relaxation_times repeated_pole step_response)
  add_test(NAME ${program} COMMAND ${program})
endforeach()
add_test(NAME tanh_kernel COMMAND tanh_kernel 0)
set_tests_properties(paper_figures PROPERTIES PASS_REGULAR_EXPRESSION "tan_circle +3.16e-07")
# The error and a pole that Carpenter, Ruttan and Varga publish, to 10 digits and more.
set_tests_properties(burn_up PROPERTIES PASS_REGULAR_EXPRESSION
  "error 2\\.1248537105e-16, best.*\\(6\\.41617769909[0-9]*,1\\.19412239337")

add_test(NAME command_line COMMAND ${CMAKE_COMMAND} -DFIT=$<TARGET_FILE:fit> -DVERIFY=$<TARGET_FILE:verify> "-DSTORED=${CMAKE_CURRENT_SOURCE_DIR}/stored"
  "-DBUILD=${PROJECT_BINARY_DIR}"
  "-DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/scratch/command_line" -P "${CMAKE_CURRENT_SOURCE_DIR}/command_line_test.cmake")
add_test(NAME interrupt COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/interrupt_test.sh" $<TARGET_FILE:fit>
  "${CMAKE_CURRENT_BINARY_DIR}/scratch/interrupt")
function(add_compiler_test name script)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DSOURCE=${PROJECT_SOURCE_DIR}"
    "-DINCLUDES=${PROJECT_SOURCE_DIR}/include|$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,|>"
    "-DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/scratch/${name}" -P "${CMAKE_CURRENT_SOURCE_DIR}/${script}")
endfunction()
add_compiler_test(layers layers_test.cmake)
add_compiler_test(mistakes mistakes/check.cmake)
add_compiler_test(forgotten_field forgotten_field_test.cmake)
add_test(NAME checker_libraries COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DCOMPILER=${CMAKE_CXX_COMPILER}"
  "-DEigen3_DIR=${Eigen3_DIR}" "-Dnlohmann_json_DIR=${nlohmann_json_DIR}" "-DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/scratch/libraries"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/checker_libraries_test.cmake")
find_program(RATMAX_SCRIPT script)
find_program(RATMAX_SETSID setsid)
if(RATMAX_SCRIPT AND RATMAX_SETSID)
  add_test(NAME sudo COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/sudo_test.sh")
endif()
foreach(origin package git)
  add_test(NAME consumer_${origin} COMMAND ${CMAKE_COMMAND} -DFROM=${origin} "-DSOURCE=${PROJECT_SOURCE_DIR}"
    "-DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/scratch/${origin}" "-DCOMPILER=${CMAKE_CXX_COMPILER}"
    "-DEigen3_DIR=${Eigen3_DIR}" -P "${CMAKE_CURRENT_SOURCE_DIR}/consumer/check.cmake")
endforeach()

include(docs.cmake)
use_float_kernel(doc_kernels)
use_modal_solver(doc_modal)
# The longest start first.
set_tests_properties(consumer_package consumer_git families PROPERTIES COST 100)
