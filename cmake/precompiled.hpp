// The other end of serialised_call.hpp, inside ratmax::precompiled.
#pragma once

#include <ratmax/aaa.hpp>
#include <ratmax/domains.hpp>
#include <ratmax/lawson.hpp>

namespace ratmax::detail {

template <class AnyOptions, class Scalar, class... Arguments>
AnyOptions received(Call<Scalar>& call, Arguments&... arguments) {
    AnyOptions options;
    Serialiser::unpack(std::move(call.bytes), options, arguments...);
    if (call.on_step) options.on_step = [&call](const Step& step) { return call.on_step(&step); };
    return options;
}

template <class Scalar> std::string answer_to(Call<Scalar>& call) {
    Table<Scalar> table;
    Goal goal = 0;
    if (call.job == Job::table) {
        Objective objective = Objective::minimax;
        const auto options = received<Options>(call, table, goal, objective);
        return Serialiser::pack(fit_table<Scalar, false>(std::move(table), goal, options, objective));
    }
    if (call.job == Job::aaa) {
        const auto options = received<AaaOptions>(call, table);
        return Serialiser::pack(aaa_table<Scalar, false>(std::move(table), options));
    }
    if (call.job == Job::lawson) {
        Barycentric<Scalar> start;
        const auto options = received<LawsonOptions>(call, table, start);
        return Serialiser::pack(lawson_table<Scalar, false>(std::move(table), start, options));
    }
    std::vector<Range<double>> ranges;
    Subject<Scalar> subject{call.f, call.weight};
    const auto options = received<Options>(call, ranges, subject.relative, goal);
    Pieces<Scalar> pieces;
    for (const Range<double>& range : ranges) pieces.push_back({range, call.path_of(pieces.size())});
    return Serialiser::pack(fit_domain<Scalar, false>(pieces, subject, goal, options));
}

} // namespace ratmax::detail
