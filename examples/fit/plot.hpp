// The picture that shows why an answer is the best: the samples with the poles, and the error with the lower bound.
#pragma once

#include "answer.hpp"

namespace fit {

std::string plot(const std::string& source, const Table& table, const Answer& answer);

} // namespace fit
