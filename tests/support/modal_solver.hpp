// Whoever includes this leaves the solver of `reduce` and `stieltjes` to modal_solver.cpp, which is compiled once.
#pragma once

#include <ratmax/detail/modal/fewest_poles.hpp>
#include <ratmax/detail/modal/fewest_states.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses)
#define RATMAX_MODAL_SOLVER(KIND)                                                                                      \
    namespace ratmax::detail {                                                                                         \
    KIND ReducedModel<double> reduced_model(const Realization<double>&, const Table<std::complex<double>>&,            \
                                            const Options&, bool, const Goal&, const ModalOptions&);                   \
    KIND StieltjesFit<double> stieltjes_fit(const Table<std::complex<double>>&, PoleRange<double>, const Goal&,        \
                                            const ModalOptions&, Progress&, const double&, const FreeFit<double>&);    \
    }
// NOLINTEND(bugprone-macro-parentheses)

RATMAX_MODAL_SOLVER(extern template)
