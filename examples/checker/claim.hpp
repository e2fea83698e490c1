// What a certificate says, as plain numbers. Nothing in this folder uses the library.
#pragma once

#include <complex>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace checker {

using Complex = std::complex<double>;
using Numbers = std::vector<Complex>;

struct Type {
    int numerator = 0;
    int denominator = 0;
    Numbers fixed_poles = {}; ///< which count in the denominator's degree
};

/// sum(numerators[c][k] / (z - support[k])) / sum(denominator[k] / (z - support[k])) for each column c.
struct Function {
    Numbers support;
    std::vector<Numbers> numerators;
    Numbers denominator;
};

struct Evidence {
    std::vector<std::size_t> samples;
    std::vector<double> log2_weights;
    Numbers edge_points;
    std::vector<double> edge_log2_weights;
    std::optional<std::size_t> excess_at;
    Numbers exact_points;
    std::vector<Numbers> exact_values; ///< a list a column
    std::vector<std::size_t> alternant;
    Function witness;
    Type witness_type;
};

enum class Symmetry { none, even, odd };

/// The points at which the error of a real function was measured on its interval.
struct Survey {
    std::vector<double> points, values, weights;
};

/// The keys that no proof needs. A file may lack any of them.
struct Saved {
    std::optional<double> rms_error;
    std::vector<std::size_t> outliers;
    std::string limited_by = "none";
    bool stable = false;
    bool resolved = false;
    double stability_margin = 0;
    Numbers exact_at;
    bool reject_outliers = false;
    std::size_t max_degree = 100;
    Survey survey;
    bool least_squares = false;
    bool automatic = false;
    bool relative = false;
    std::string point_name = "z";
    std::string value_name = "f";
    double hertz = 0; ///< in the unit of the frequencies that were read; 0 if the points were given as they are
    std::size_t ports = 0;
    std::optional<char> parameters; ///< s, y or z
    std::vector<double> ohms;
    std::optional<std::string> formula;
};

struct Claim {
    double epsilon = 0; ///< of the precision in which the error was measured
    Type type;
    double error = 0;
    double lower_bound = 0;
    double pole_free_lower_bound = 0;
    std::string status;
    double tolerance = 0;
    bool real_coefficients = false;
    Symmetry symmetry = Symmetry::none;
    bool holds_zero = false;
    std::optional<double> max_gain;
    bool positive_real = false;
    std::size_t inputs = 1;
    bool discrete_time = false;
    Numbers points;
    std::vector<Numbers> values; ///< a list a column
    std::vector<double> weights;
    Function function;
    Evidence evidence;
    Evidence evidence_with_pole_at_zero;
    Saved saved;
};

/// A file that is no certificate, or is past a limit.
class Malformed : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// To use a saved fit takes far less than to prove its claims, so its limits are higher.
enum class Purpose { prove, load };

struct Limits {
    std::size_t mebibytes, entries;
    double products; ///< of two balls, each of which takes a fraction of a microsecond
};

inline constexpr Limits limits_to_prove{128, 10'000'000, 4e9};
inline constexpr Limits limits_to_load{512, 20'000'000, std::numeric_limits<double>::infinity()};
inline constexpr std::size_t most_bytes = limits_to_prove.mebibytes << 20U;

/// About how many products of balls one proof from this evidence takes.
double work_of(const Claim& claim, const Evidence& evidence);

/// Every size and index of the result is consistent. Its `saved` is read only to load. Throws Malformed.
Claim read_claim(const std::string& text, Purpose purpose = Purpose::prove);

} // namespace checker
