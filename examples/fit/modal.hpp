// The answers that are sums of modes: a reduced model, and a Stieltjes sum.
#pragma once

#include "answer.hpp"

namespace fit {

/// With the request's states.
Answer reduced(Answer fitted, const Request& request);

/// With these weights, unless they are empty.
Answer solve_stieltjes(const Table& table, const Request& request, const Eigen::VectorXd& given);

} // namespace fit
