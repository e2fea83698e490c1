add_library(problems STATIC EXCLUDE_FROM_ALL further.cpp paper.cpp)
target_include_directories(problems PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(problems PUBLIC ratmax::ratmax)
