# A relocatable package of headers and CMake files, and `cpack -G TGZ`.
include(CMakePackageConfigHelpers)
set(package_directory "${CMAKE_INSTALL_DATADIR}/cmake/ratmax")

install(DIRECTORY include/ratmax DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS ratmax EXPORT ratmaxTargets)
install(EXPORT ratmaxTargets NAMESPACE ratmax:: DESTINATION "${package_directory}")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/ratmaxConfigVersion.cmake"
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/ratmaxConfig.cmake cmake/ratmaxEigen.cmake cmake/ratmaxPrecompiled.cmake
  cmake/precompiled.hpp cmake/precompiled_real.cpp cmake/precompiled_complex.cpp "${PROJECT_BINARY_DIR}/ratmaxConfigVersion.cmake"
  DESTINATION "${package_directory}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/ratmax")

if(ratmax_is_top_level)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME "ratmax-${PROJECT_VERSION}")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  include(CPack)
endif()
