// The picture that shows why an answer is the best: the samples with the poles, and the error with the lower bound.
// A response also gets its gain between and beyond the samples, and its entries in decibels.
#pragma once

#include "response.hpp"

namespace fit {

std::string plot(const std::string& source, const Table& table, const Answer& answer,
                 const std::optional<Response>& response);

} // namespace fit
