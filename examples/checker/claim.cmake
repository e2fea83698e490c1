# The reader of the certificate file, which the command-line example shares, to load a saved fit.
if(NOT TARGET claim)
  find_package(nlohmann_json CONFIG REQUIRED)
  add_library(claim STATIC "${CMAKE_CURRENT_LIST_DIR}/claim.cpp")
  target_compile_features(claim PUBLIC cxx_std_17)
  target_link_libraries(claim PRIVATE nlohmann_json::nlohmann_json)
endif()
