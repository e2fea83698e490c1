// What to change when a fit errs by far more than it need.
#pragma once

#include "response.hpp"

namespace fit {

/// That the error is a large share of the data, if it is.
std::optional<std::string> large_error(const Request& request, const Answer& answer);

/// The constraints that cost much, or the sign convention that makes them do so. This takes quick fits without them.
std::vector<std::string> costly_constraints(const Table& table, const Request& request, const Answer& answer,
                                            const std::optional<Response>& response);

} // namespace fit
