// All of ratmax. Each of these headers also works alone.
#pragma once

#include <ratmax/aaa.hpp>
#include <ratmax/aaa_lawson.hpp>
#include <ratmax/assess.hpp>
#include <ratmax/barycentric.hpp>
#include <ratmax/certificate.hpp>
#include <ratmax/columns.hpp>
#include <ratmax/derivative.hpp>
#include <ratmax/domains.hpp>
#include <ratmax/forms/c_source.hpp>
#include <ratmax/forms/chebyshev_ratio.hpp>
#include <ratmax/forms/partial_fractions.hpp>
#include <ratmax/forms/polynomial_ratio.hpp>
#include <ratmax/forms/reciprocal.hpp>
#include <ratmax/forms/spice_subcircuit.hpp>
#include <ratmax/forms/state_space.hpp>
#include <ratmax/kernel.hpp>
#include <ratmax/lawson.hpp>
#include <ratmax/least_squares.hpp>
#include <ratmax/minimax.hpp>
#include <ratmax/options.hpp>
#include <ratmax/peak_gain.hpp>
#include <ratmax/poles.hpp>
#include <ratmax/result.hpp>
#include <ratmax/shapes.hpp>
#include <ratmax/version.hpp>
