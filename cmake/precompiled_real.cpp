#include <ratmax/detail/precompiled/serve.hpp>

void ratmax_precompiled::serve(Call<double>& call) { call.bytes = ratmax::detail::answer_to(call); }
