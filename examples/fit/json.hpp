// The answer as JSON.
#pragma once

#include "response.hpp"

namespace fit {

std::string json(const Answer& answer, const std::optional<Response>& response);

} // namespace fit
