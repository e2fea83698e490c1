#include "modal_solver.hpp"

RATMAX_MODAL_SOLVER(template)
