#include "precompiled.hpp"

void ratmax_precompiled::serve(Call<double>& call, const std::string*) { call.bytes = ratmax::detail::answer_to(call); }
