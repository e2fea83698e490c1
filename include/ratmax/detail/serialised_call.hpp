// The way into ratmax::precompiled. Eigen allocates differently under different flags, so that library has namespaces
// of its own, and only bytes and functions of plain numbers pass between it and its user.
#pragma once

#include <ratmax/detail/fields.hpp>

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

/// The second argument makes a user whose std::string has another layout fail to link.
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

/// Stands for any field in an initialiser.
template <std::size_t> struct AnyField { template <class T> operator T() const; };

/// Whether an aggregate has at least as many fields as there are places. A base counts as one.
template <class Aggregate, class Places, class = void> inline constexpr bool has_fields = false;
template <class Aggregate, std::size_t... K>
inline constexpr bool
    has_fields<Aggregate, std::index_sequence<K...>, std::void_t<decltype(Aggregate{AnyField<K>()...})>> = true;

/// Packs values into bytes, or unpacks them. Each type lists its fields once, for both directions. If a field is added
/// to a type and not to its list, this class does not compile.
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
    /// on_step travels in the Call.
    template <class Answer> void pass(std::function<Answer(const Step&)>&) {}
    template <class Struct> void pass_fields(Struct& object) {
        visit_fields(object, [this](const char* /*names*/, auto&... fields) { (*this)(fields...); });
    }
    void pass(Options& options) { pass_fields(options); }
    void pass(AaaOptions& options) { pass_fields(options); }
    void pass(LawsonOptions& options) { pass_fields(options); }
    template <class Scalar, class Values> void pass(Samples<Scalar, Values>& s) {
        constexpr std::size_t usual_rest = 4096; // so that the samples are not copied again as the string grows
        if (!unpacking_) bytes_.reserve(next_ + sizeof(Scalar) * (2 * s.points.size() + s.values.size()) + usual_rest);
        auto& [points, values, weights] = s;
        (*this)(points, values, weights);
    }
    template <class Scalar> void pass(Barycentric<Scalar>& r) {
        std::array<Vector<Scalar>, 3> vectors{r.support_points(), r.numerator_weights(), r.denominator_weights()};
        (*this)(vectors[0], vectors[1], vectors[2]);
        if (unpacking_) r = Barycentric<Scalar>(vectors[0], vectors[1], vectors[2]);
    }
    template <class Scalar> void pass(Evidence<Scalar>& evidence) { pass_fields(evidence); }
    void pass(Verdict<double>& verdict) { pass_fields(verdict); }

    /// A struct whose base has fields too takes no structured binding, so its own are counted.
    template <class Base, class Derived, class... Fields> void pass_derived(Derived& object, Fields&... fields) {
        static_assert(has_fields<Derived, std::make_index_sequence<sizeof...(Fields) + 1>> &&
                          !has_fields<Derived, std::make_index_sequence<sizeof...(Fields) + 2>>,
                      "list every field of the struct");
        (*this)(static_cast<Base&>(object), fields...);
    }
    template <class Scalar> void pass(Certificate<Scalar>& certificate) {
        pass_derived<Evidence<Scalar>>(certificate, certificate.with_pole_at_zero);
    }
    template <class Scalar> void pass(Result<Scalar>& fit) {
        pass_derived<Verdict<double>>(fit, fit.function, fit.samples, fit.survey, fit.certificate);
    }
    template <class Scalar> void pass(ColumnsResult<Scalar>& fit) {
        pass_derived<Verdict<double>>(fit, fit.functions, fit.samples, fit.certificate);
    }

    std::string bytes_;
    std::size_t next_ = 0;
    bool unpacking_;
};

/// Has the precompiled library do a job.
template <class Answer, class Scalar, class AnyOptions, class... Arguments>
Answer delegate(Call<Scalar> call, const AnyOptions& options, Arguments... arguments) {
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
