// The way into ratmax::precompiled. Eigen allocates differently under different flags, so that library has namespaces
// of its own, and only bytes and functions of plain numbers pass between it and its user.
#pragma once

#include <ratmax/result.hpp>

#include <cstring>

/// The one namespace that both sides share.
namespace ratmax_precompiled {

enum class Job { table, domain, aaa, lawson };

template <class Scalar> struct Call {
    Job job = Job::table;
    std::string bytes; ///< the arguments, and afterwards the result
    std::function<bool(const void* step)> on_step;
    std::function<Scalar(const Scalar&)> f;
    std::function<double(const Scalar&)> weight;
    std::function<std::function<Scalar(const double&)>(std::size_t piece)> path_of;
};

/// The second argument puts std::string into the symbol, so that a user whose strings have another layout fails to
/// link.
void serve(Call<double>& call, const std::string* same_standard_library = nullptr);
void serve(Call<std::complex<double>>& call, const std::string* same_standard_library = nullptr);

} // namespace ratmax_precompiled

namespace ratmax::detail {

using ratmax_precompiled::Call;
using ratmax_precompiled::Job;

#if defined(RATMAX_PRECOMPILED)
template <class Scalar> constexpr bool is_precompiled = std::is_same_v<RealOf<Scalar>, double>;
#else
template <class Scalar> constexpr bool is_precompiled = false;
#endif

/// Packs values into bytes, or unpacks them. Each type lists its fields once, for both directions.
class Serialiser {
public:
    template <class... Items> static std::string pack(Items... items) {
        Serialiser serialiser({}, false);
        serialiser(items...);
        return std::move(serialiser.bytes_);
    }
    template <class... Items> static void unpack(std::string bytes, Items&... items) {
        Serialiser(std::move(bytes), true)(items...);
    }

private:
    Serialiser(std::string bytes, bool unpacking) : bytes_(std::move(bytes)), unpacking_(unpacking) {}

    template <class... Items> void operator()(Items&... items) { (pass(items), ...); }

    void pass_bytes(void* data, std::size_t size) {
        if (size == 0) return;
        if (unpacking_) std::memcpy(data, &bytes_[next_], size);
        else bytes_.append(static_cast<const char*>(data), size);
        next_ += size;
    }

    template <class Plain, std::enable_if_t<std::is_trivially_copyable_v<Plain>, int> = 0> void pass(Plain& item) {
        if constexpr (is_integer<Plain>) {
            // The two sides may differ in the width of Eigen's index.
            auto wide = static_cast<std::int64_t>(item);
            pass_bytes(&wide, sizeof wide);
            item = static_cast<Plain>(wide);
        } else {
            pass_bytes(&item, sizeof item);
        }
    }
    template <class T> void pass(std::optional<T>& item) {
        bool is_set = item.has_value();
        pass(is_set);
        if (is_set) pass(unpacking_ ? item.emplace() : *item);
        else item.reset();
    }
    template <class T, int Columns> void pass(Matrix<T, Columns>& a) {
        std::array<std::int64_t, 2> shape{a.rows(), a.cols()};
        pass(shape);
        a.resize(static_cast<Index>(shape[0]), static_cast<Index>(shape[1]));
        pass_bytes(a.data(), sizeof(T) * a.size());
    }
    template <class T> void pass(std::vector<T>& items) {
        std::size_t size = items.size();
        pass(size);
        items.resize(size);
        for (T& item : items) pass(item);
    }
    void pass(Options& o) {
        (*this)(o.tolerance, o.max_steps, o.max_degree, o.real_coefficients, o.stable, o.effort, o.exact_at, o.max_gain,
                o.inputs, o.resolved, o.discrete_time, o.symmetry);
    }
    void pass(AaaOptions& o) { (*this)(o.tolerance, o.max_degree, o.cleanup); }
    void pass(LawsonOptions& o) { (*this)(o.steps, o.damping, o.exponent); }
    template <class Scalar, class Values> void pass(Samples<Scalar, Values>& s) {
        constexpr std::size_t usual_rest = 4096; // so that the samples are not copied again as the string grows
        if (!unpacking_) bytes_.reserve(next_ + sizeof(Scalar) * (2 * s.points.size() + s.values.size()) + usual_rest);
        (*this)(s.points, s.values, s.weights);
    }
    template <class Scalar> void pass(Barycentric<Scalar>& r) {
        std::array<Vector<Scalar>, 3> vectors{r.support_points(), r.numerator_weights(), r.denominator_weights()};
        (*this)(vectors[0], vectors[1], vectors[2]);
        if (unpacking_) r = Barycentric<Scalar>(vectors[0], vectors[1], vectors[2]);
    }
    template <class Scalar> void pass(Evidence<Scalar>& e) {
        (*this)(e.samples, e.log2_weights, e.edge_points, e.edge_log2_weights, e.excess_at, e.alternant, e.witness,
                e.witness_degree, e.exact_points, e.exact_values);
    }
    template <class Scalar> void pass(Certificate<Scalar>& certificate) {
        (*this)(static_cast<Evidence<Scalar>&>(certificate), certificate.with_pole_at_zero);
    }
    void pass_verdict(Verdict<double>& v) {
        (*this)(v.degree, v.error, v.lower_bound, v.pole_free_lower_bound, v.status, v.degree_is_lowest, v.options,
                v.limited_by);
    }
    template <class Scalar> void pass(Result<Scalar>& fit) {
        pass_verdict(fit);
        (*this)(fit.function, fit.samples, fit.survey, fit.certificate);
    }
    template <class Scalar> void pass(ColumnsResult<Scalar>& fit) {
        pass_verdict(fit);
        (*this)(fit.functions, fit.samples, fit.certificate);
    }

    std::string bytes_;
    std::size_t next_ = 0;
    bool unpacking_;
};

/// Has the precompiled library do a job.
template <class Answer, class Scalar, class Settings, class... Arguments>
Answer delegate(Call<Scalar> call, const Settings& options, Arguments... arguments) {
    call.bytes = Serialiser::pack(options, std::move(arguments)...);
    if (options.on_step)
        call.on_step = [&options](const void* bytes) {
            Step step;
            std::memcpy(&step, bytes, sizeof step);
            return options.on_step(step);
        };
    ratmax_precompiled::serve(call);
    Answer answer;
    Serialiser::unpack(std::move(call.bytes), answer);
    return answer;
}

template <class Scalar> Call<Scalar> call_for(Job job) { return {job, {}, {}, {}, {}, {}}; }

} // namespace ratmax::detail
