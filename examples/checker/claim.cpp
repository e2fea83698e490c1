#include "claim.hpp"

#include <nlohmann/json.hpp>

#include <cmath>
#include <set>

namespace checker {
namespace {

using Json = nlohmann::json;

constexpr int newest_version = 1;
constexpr int most_degree = 1000;
constexpr int most_depth = 8;
constexpr int most_objects = 1000;
constexpr std::size_t longest_key = 60; // that a message shows
/// Far beyond the weights of any fit, and far within what Arb's exponents hold cheaply.
constexpr double most_log2_weight = 1e8;
constexpr std::size_t any_length = std::numeric_limits<std::size_t>::max();

/// A value with the way to it, for the messages.
class Field {
public:
    Field(const Json& value, std::string path) : value_(value), path_(std::move(path)) {}

    [[noreturn]] void refuse(const std::string& fault) const {
        throw Malformed((path_.empty() ? "the file" : '"' + path_ + '"') + ' ' + fault);
    }

    [[nodiscard]] bool has(const char* key) const { return value_.is_object() && value_.contains(key); }

    Field operator[](const char* key) const {
        if (!has(key)) refuse(std::string("lacks \"") + key + '"');
        return {value_[key], path_.empty() ? key : path_ + '.' + key};
    }

    [[nodiscard]] double real(double low = -HUGE_VAL, double high = HUGE_VAL) const {
        if (!value_.is_number() || !std::isfinite(value_.get<double>())) refuse("is not a finite number");
        const auto x = value_.get<double>();
        if (x < low || x > high) refuse("is " + value_.dump() + ", which is out of range");
        return x;
    }

    [[nodiscard]] std::size_t whole(std::size_t end) const {
        const double x = real(0, static_cast<double>(end) - 1);
        if (x != std::floor(x)) refuse("is not a whole number");
        return static_cast<std::size_t>(x);
    }

    [[nodiscard]] bool flag() const {
        if (!value_.is_boolean()) refuse("is neither true nor false");
        return value_.get<bool>();
    }

    [[nodiscard]] std::string text() const {
        if (!value_.is_string()) refuse("is not a text in quotes");
        return value_.get<std::string>();
    }

    /// The place of its word among these.
    [[nodiscard]] std::size_t choice(const std::vector<std::string>& words) const {
        const auto found = std::find(words.begin(), words.end(), value_.is_string() ? value_.get<std::string>() : "");
        if (found == words.end()) refuse("is not a word that can stand there, such as \"" + words[0] + '"');
        return found - words.begin();
    }

    template <class Read> [[nodiscard]] auto list(std::size_t length, const Read& read) const {
        if (!value_.is_array()) refuse("is not a list");
        if (length != any_length && value_.size() != length)
            refuse("has " + std::to_string(value_.size()) + " entries, and needs " + std::to_string(length));
        std::vector<decltype(read(*this))> all;
        for (const Json& item : value_)
            all.push_back(read(Field(item, path_ + '[' + std::to_string(all.size()) + ']')));
        return all;
    }

    [[nodiscard]] std::vector<double> reals(std::size_t length, double low = -HUGE_VAL, double high = HUGE_VAL) const {
        return list(length, [=](const Field& item) { return item.real(low, high); });
    }

    [[nodiscard]] std::vector<std::size_t> indices(std::size_t end, std::size_t length = any_length) const {
        return list(length, [end](const Field& item) { return item.whole(end); });
    }

    /// Each a number, or a pair [re, im].
    [[nodiscard]] Numbers numbers(std::size_t length = any_length) const {
        return list(length, [](const Field& item) {
            if (!item.value_.is_array()) return Complex(item.real());
            const std::vector<double> parts = item.reals(2);
            return Complex(parts[0], parts[1]);
        });
    }

    [[nodiscard]] std::vector<Numbers> columns(std::size_t count, std::size_t length) const {
        return list(count, [length](const Field& item) { return item.numbers(length); });
    }

    [[nodiscard]] Type type() const {
        const std::vector<std::size_t> degrees = indices(most_degree + 1, 2);
        return {static_cast<int>(degrees[0]), static_cast<int>(degrees[1])};
    }

    [[nodiscard]] Numbers support() const {
        Numbers points = numbers();
        if (points.empty() || points.size() > most_degree + 1) refuse("must have 1 to 1001 entries");
        for (auto point = points.begin(); point != points.end(); ++point)
            if (std::find(points.begin(), point, *point) != point) refuse("has a point twice");
        return points;
    }

private:
    const Json& value_;
    std::string path_;
};

Json parsed(const std::string& text, const Limits& limits) {
    if (text.size() > limits.mebibytes << 20U)
        throw Malformed("the file is larger than the limit of " + std::to_string(limits.mebibytes) + " MiB");
    if (text.compare(0, 2, "\xFF\xFE") == 0 || text.compare(0, 2, "\xFE\xFF") == 0)
        throw Malformed("the file is in UTF-16; save it as UTF-8");
    // Before the parser, which takes some fifty bytes for each entry.
    int depth = 0;
    int objects = 0;
    std::size_t entries = 0;
    bool is_quoted = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        i += std::size_t(is_quoted && c == '\\');
        if ((is_quoted = is_quoted != (c == '"'))) continue;
        depth += int(c == '[' || c == '{') - int(c == ']' || c == '}');
        entries += std::size_t(c == ',');
        if ((objects += int(c == '{')) > most_objects)
            throw Malformed("the file has more objects than any certificate");
        if (depth > most_depth) throw Malformed("the file nests deeper than any certificate");
        if (entries > limits.entries)
            throw Malformed("the file has more than the limit of " + std::to_string(limits.entries / 1'000'000) +
                            " million numbers");
    }
    // Two readers of such a file might take different values from it.
    std::vector<std::set<std::string>> keys; // of each object that is open
    const auto refuse_repeats = [&keys](int, Json::parse_event_t event, const Json& item) {
        if (event == Json::parse_event_t::object_start) keys.emplace_back();
        if (event == Json::parse_event_t::object_end) keys.pop_back();
        if (event == Json::parse_event_t::key && !keys.back().insert(item.get<std::string>()).second)
            throw Malformed("the key " + item.dump(-1, ' ', true).substr(0, longest_key) + " stands twice; keep one");
        return true;
    };
    try {
        return Json::parse(text, refuse_repeats);
    } catch (const Json::parse_error& error) {
        throw Malformed("the file is not JSON, or is cut short, at byte " + std::to_string(error.byte));
    } catch (const Json::exception&) {
        throw Malformed("the file has a number that is too large");
    }
}

Evidence evidence_in(const Field& field, const Claim& claim, double most_work) {
    Evidence evidence;
    const std::size_t size = claim.points.size();
    evidence.samples = field["samples"].indices(size);
    evidence.log2_weights = field["log2_weights"].reals(evidence.samples.size(), -most_log2_weight, most_log2_weight);
    if (field.has("edge_points")) {
        evidence.edge_points = field["edge_points"].numbers();
        evidence.edge_log2_weights =
            field["edge_log2_weights"].reals(evidence.edge_points.size(), -most_log2_weight, most_log2_weight);
    }
    if (field.has("excess_at")) evidence.excess_at = field["excess_at"].whole(size);
    if (field.has("exact_points")) {
        evidence.exact_points = field["exact_points"].support();
        evidence.exact_values = field["exact_values"].columns(claim.values.size(), evidence.exact_points.size());
    }
    if (field.has("alternant")) {
        evidence.alternant = field["alternant"].indices(size);
        evidence.witness_type = field["witness_degree"].type();
        Function& witness = evidence.witness;
        witness.support = field["witness_support_points"].support();
        witness.numerators = {field["witness_numerator_weights"].numbers(witness.support.size())};
        witness.denominator = field["witness_denominator_weights"].numbers(witness.support.size());
    }
    if (work_of(claim, evidence) > most_work) field.refuse("needs more than the limit of 4e9 products");
    return evidence;
}

Saved saved_in(const Field& file, const Claim& claim) {
    constexpr double least = std::numeric_limits<double>::min();
    Saved saved;
    for (const auto& [key, flag] : {std::pair("stable", &saved.stable),
                                    {"resolved", &saved.resolved},
                                    {"reject_outliers", &saved.reject_outliers},
                                    {"least_squares", &saved.least_squares},
                                    {"automatic", &saved.automatic},
                                    {"relative", &saved.relative}})
        if (file.has(key)) *flag = file[key].flag();
    if (file.has("rms_error")) saved.rms_error = file["rms_error"].real(0);
    if (file.has("outliers")) saved.outliers = file["outliers"].indices(claim.points.size());
    std::sort(saved.outliers.begin(), saved.outliers.end());
    for (const std::size_t j : saved.outliers)
        if (claim.weights[j] > 0) file["outliers"].refuse("lists a sample whose weight is not 0");
    const std::vector<std::string> limits{"none",     "max_degree", "rounding", "noise",        "jump",
                                          "max_gain", "poles",      "samples",  "positive_real"};
    if (file.has("limited_by")) saved.limited_by = limits[file["limited_by"].choice(limits)];
    if (file.has("stability_margin")) saved.stability_margin = file["stability_margin"].real(0);
    saved.exact_at = file.has("exact_at") ? file["exact_at"].numbers() : claim.evidence.exact_points;
    if (file.has("max_degree")) saved.max_degree = file["max_degree"].whole(most_degree + 1);
    if (file.has("point_name")) saved.point_name = file["point_name"].text();
    if (file.has("value_name")) saved.value_name = file["value_name"].text();
    if (file.has("hertz")) saved.hertz = file["hertz"].real(least);
    if (file.has("ports")) saved.ports = file["ports"].whole(claim.values.size() + 1);
    if (saved.ports > 0 && (saved.ports != claim.inputs || saved.ports * saved.ports != claim.values.size()))
        file["ports"].refuse("does not suit the number of functions");
    if (file.has("parameters")) saved.parameters = "syz"[file["parameters"].choice({"s", "y", "z"})];
    if (file.has("ohms")) saved.ohms = file["ohms"].reals(any_length, least);
    if (!file.has("formula")) return saved;
    saved.formula = file["formula"].text();
    Survey& survey = saved.survey;
    survey.points = file["survey_points"].reals(any_length);
    survey.values = file["survey_values"].reals(survey.points.size());
    survey.weights = file["survey_weights"].reals(survey.points.size(), 0);
    return saved;
}

} // namespace

double work_of(const Claim& claim, const Evidence& evidence) {
    const double terms = claim.type.numerator + claim.type.denominator + 2.0;
    const std::size_t rows = evidence.samples.size() + evidence.edge_points.size() + evidence.alternant.size();
    const double side = static_cast<double>(std::max(claim.inputs, claim.values.size() / claim.inputs));
    return static_cast<double>(rows * claim.values.size()) * terms * terms +
           (evidence.excess_at ? side * side * side : 0);
}

Claim read_claim(const std::string& text, Purpose purpose) {
    const Limits& limits = purpose == Purpose::prove ? limits_to_prove : limits_to_load;
    const Json json = parsed(text, limits);
    const Field file(json, "");
    if (!file.has("format"))
        throw Malformed(purpose == Purpose::prove
                            ? "the file is no certificate; write one with examples/run --certificate"
                            : "the file is no saved fit. One of --json lacks the samples; write one with --save");
    static_cast<void>(file["format"].choice({"ratmax certificate"}));
    if (file["version"].real() != newest_version)
        file["version"].refuse("is not 1; a later file needs a later release");
    Claim claim;
    const bool is_float = file["precision"].choice({"double", "float"}) == 1;
    claim.epsilon = is_float ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon();
    claim.type = file["degree"].type();
    claim.error = file["error"].real(0);
    claim.lower_bound = file["lower_bound"].real(0);
    claim.pole_free_lower_bound = file["pole_free_lower_bound"].real(0);
    const std::vector<std::string> statuses{"best",    "best_pole_free", "at_rounding", "uncertified",
                                            "stopped", "target_missed",  "converged"};
    claim.status = statuses[file["status"].choice(statuses)];
    claim.tolerance = file.has("tolerance") ? file["tolerance"].real(0, 1) : is_float ? 1e-3 : 1e-6;
    claim.real_coefficients = file["real_coefficients"].flag();
    claim.symmetry = static_cast<Symmetry>(file["symmetry"].choice({"none", "even", "odd"}));
    claim.holds_zero = file["holds_zero"].flag();
    if (file.has("max_gain")) claim.max_gain = file["max_gain"].real(std::numeric_limits<double>::denorm_min());
    claim.discrete_time = file["discrete_time"].flag();
    claim.points = file["points"].numbers();
    claim.values = file["values"].columns(any_length, claim.points.size());
    if (claim.points.empty() || claim.values.empty()) file["values"].refuse("is empty");
    claim.inputs = file["inputs"].whole(claim.values.size() + 1);
    if (claim.inputs == 0 || claim.values.size() % claim.inputs != 0)
        file["inputs"].refuse("does not divide the number of functions");
    claim.positive_real = file.has("positive_real") && file["positive_real"].flag();
    if (claim.positive_real && claim.inputs * claim.inputs != claim.values.size())
        file["positive_real"].refuse("needs a square matrix of functions");
    if (file.has("fixed_poles")) claim.type.fixed_poles = file["fixed_poles"].numbers();
    if (claim.type.fixed_poles.size() > static_cast<std::size_t>(claim.type.denominator))
        file["fixed_poles"].refuse("has more entries than the degree allows");
    claim.weights = file["weights"].reals(claim.points.size(), 0);
    Function& function = claim.function;
    function.support = file["support_points"].support();
    if (function.support.size() > static_cast<std::size_t>(std::max(claim.type.numerator, claim.type.denominator)) + 1)
        file["support_points"].refuse("has more entries than the degree allows");
    function.numerators = file["numerator_weights"].columns(claim.values.size(), function.support.size());
    function.denominator = file["denominator_weights"].numbers(function.support.size());
    if (std::all_of(function.denominator.begin(), function.denominator.end(), [](Complex z) { return z == 0.0; }))
        file["denominator_weights"].refuse("is all zero");
    if (static_cast<double>(claim.points.size() * claim.values.size() * function.support.size()) > limits.products)
        file["values"].refuse("needs more than the limit of 4e9 products");
    claim.evidence = evidence_in(file["evidence"], claim, limits.products);
    if (file.has("evidence_with_pole_at_zero"))
        claim.evidence_with_pole_at_zero = evidence_in(file["evidence_with_pole_at_zero"], claim, limits.products);
    if (purpose == Purpose::load) claim.saved = saved_in(file, claim);
    return claim;
}

} // namespace checker
