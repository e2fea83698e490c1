find_package(CLI11 CONFIG REQUIRED)
find_package(muparser CONFIG REQUIRED)

include(../checker/claim.cmake)
include(reader.cmake)
add_library(fit_reader STATIC ${fit_reader_sources})
target_include_directories(fit_reader PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(fit_reader PUBLIC Eigen3::Eigen)

add_executable(fit answer.cpp emit.cpp response.cpp saved.cpp make_kernel.cpp arguments.cpp formula.cpp main.cpp advice.cpp
  json.cpp modal.cpp plot.cpp plot_response.cpp report.cpp request.cpp svg.cpp argument_values.cpp)
# Parsing Eigen and the library is most of a file's time, so the first build takes several at once.
set_target_properties(fit fit_reader PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
set_source_files_properties(modal.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # it takes as long as a batch
target_link_libraries(fit PRIVATE claim fit_reader ratmax::precompiled CLI11::CLI11 muparser::muparser)

if(RATMAX_INSTALL)
  install(PROGRAMS $<TARGET_FILE:fit> DESTINATION "${CMAKE_INSTALL_BINDIR}" RENAME "ratmax${CMAKE_EXECUTABLE_SUFFIX}" OPTIONAL)
endif()
