#include "precompiled.hpp"

void ratmax_precompiled::serve(Call<std::complex<double>>& call, const std::string*) {
    call.bytes = ratmax::detail::answer_to(call);
}
