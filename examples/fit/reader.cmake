# The sources of both readers, which the fuzz target builds with flags of its own.
set(fit_reader_sources cells.cpp input.cpp layout.cpp ltspice.cpp names.cpp network_parameters.cpp sheet.cpp table.cpp
  text.cpp touchstone.cpp touchstone_header.cpp touchstone_impedances.cpp)
list(TRANSFORM fit_reader_sources PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
