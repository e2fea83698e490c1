# Finds Eigen, and leaves a message in ratmax_eigen_problem if there is none that will do.
# No version is asked for, because find_package(Eigen3 3.4) rejects Eigen 5.
set(ratmax_eigen_problem "")
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 CONFIG QUIET)
  if(NOT TARGET Eigen3::Eigen)
    set(ratmax_eigen_problem "ratmax needs Eigen 3.4 or later: install libeigen3-dev (apt) or eigen (conda), or set Eigen3_DIR")
  elseif(Eigen3_VERSION VERSION_LESS 3.4)
    set(ratmax_eigen_problem "ratmax needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
  endif()
endif()
