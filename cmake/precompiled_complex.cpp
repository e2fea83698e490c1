#include <ratmax/detail/precompiled/serve.hpp>

void ratmax_precompiled::serve(Call<std::complex<double>>& call) { call.bytes = ratmax::detail::answer_to(call); }
