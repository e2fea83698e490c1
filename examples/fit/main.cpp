// The command-line example: fits a table, and says how close to the best the fit is.
#include "plot.hpp"
#include "report.hpp"
#include "text.hpp"

#include <CLI/CLI.hpp>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>

#include <unistd.h>

namespace {

namespace files = std::filesystem;

constexpr int default_degree = 12;
constexpr int most_degree = 500;
constexpr double most_effort = 1e6;
constexpr int exit_failed = 1;
constexpr int exit_usage = 2;
constexpr int exit_target_missed = 3;

constexpr const char* footer = R"(FILE is a table of numbers, with or without a header:
  x, y                          a real function
  z_re, z_im, f_re, f_im        a complex function
  z_re, z_im, f1_re, f1_im, ... several functions with the same poles (real ones: x, y1, y2, ...)
A column named w holds weights. Commas, semicolons (with decimal commas), tabs or spaces may
separate the columns. The limits are 512 MiB and degree 500.

Examples:
  examples/run                                    the built-in example, tan(2 pi z) on the unit circle
  examples/run data.csv --degree 8 --plot fit.svg
  examples/run data.csv --error 1e-9 --relative --emit c
  examples/run response.csv --degree 20 --real --stable --json

Exit status: 0 done, 1 failed, 2 bad arguments, 3 the error asked for was not reached.)";

struct Arguments {
    std::string file;
    std::string picture;
    bool json = false;
    fit::Request request;
};

ratmax::Degree parse_degree(const std::string& text) {
    const auto part = [&text](const std::string& digits) {
        if (digits.empty() || digits.size() > 9 || digits.find_first_not_of("0123456789") != std::string::npos ||
            std::stoi(digits) > most_degree)
            throw CLI::ValidationError("--degree", "\"" + fit::printable(text) +
                                                       "\" is not N or M,N with whole numbers from 0 to 500");
        return std::stoi(digits);
    };
    const std::size_t comma = text.find(',');
    return comma == std::string::npos ? ratmax::Degree(part(text))
                                      : ratmax::Degree(part(text.substr(0, comma)), part(text.substr(comma + 1)));
}

void describe(CLI::App& app, Arguments& arguments) {
    fit::Request& request = arguments.request;
    request.degree = default_degree;
    app.footer(footer);
    app.add_option("FILE", arguments.file, "The table, or - for standard input")->type_name("");
    auto* degree = app.add_option_function<std::string>(
        "--degree", [&](const std::string& text) { request.degree = parse_degree(text); },
        "Degree N, or numerator degree M and denominator degree N (default 12)");
    degree->type_name("N|M,N");
    app.add_option_function<double>(
           "--error",
           [&](double error) {
               if (!(error > 0) || !std::isfinite(error))
                   throw CLI::ValidationError("--error", "give a positive, finite error");
               request.target_error = error;
           },
           "Find the lowest degree, up to 100, that reaches this error")
        ->type_name("E")
        ->excludes(degree);
    app.add_flag("--relative", request.relative, "Minimise the relative error");
    app.add_flag("--real", request.options.real_coefficients,
                 "Real coefficients; positive frequencies are then enough");
    app.add_flag("--stable", request.options.stable, "Keep every pole in the open left half-plane");
    app.add_option("--effort", request.options.effort, "Scales the work on further starts; 0 makes one descent only")
        ->type_name("E")
        ->check([](const std::string& text) {
            const double effort = std::strtod(text.c_str(), nullptr);
            return effort >= 0 && effort <= most_effort ? "" : "give a number from 0 to a million";
        });
    auto* json = app.add_flag("--json", arguments.json, "Print one JSON object; complex numbers are [re, im]");
    app.add_option_function<std::string>(
           "--emit",
           [&](const std::string& form) {
               request.form = form == "c" ? fit::Request::Form::c : fit::Request::Form::poles;
           },
           "Print the fit as a C function, or as poles and residues")
        ->type_name("FORM")
        ->check(CLI::IsMember({"c", "poles"}))
        ->excludes(json);
    app.add_option("--plot", arguments.picture, "Draw the poles, the error and the lower bound")
        ->type_name("FILE.svg")
        ->check([](const std::string& name) {
            const files::path extension = files::path(name).extension();
            return extension == ".svg" || extension == ".SVG" ? ""
                                                              : "the picture is SVG; give a name that ends in .svg";
        });
}

fit::Table built_in_table() {
    constexpr int samples = 1000;
    constexpr double turn = 6.283185307179586;
    fit::Table table;
    table.points = (std::complex<double>(0, turn / samples) * Eigen::ArrayXd::LinSpaced(samples, 1, samples)).exp();
    table.values = (turn * table.points.array()).tan();
    return table;
}

/// One line on a terminal's standard error, once a run has taken long enough to wonder about.
class ProgressLine {
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { std::cerr << (shown_ ? "\r\033[K" : ""); }

    bool show(const ratmax::Step& step) {
        if (Clock::now() < next_ || isatty(STDERR_FILENO) == 0) return true;
        std::cerr << "\r\033[Kstep " << step.index << ", " << fit::degree_in_words(step.degree) << ": error "
                  << fit::rounded(step.error) << ", lower bound " << fit::rounded(step.lower_bound);
        next_ = Clock::now() + std::chrono::milliseconds(100);
        shown_ = true;
        return true;
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point next_ = Clock::now() + std::chrono::milliseconds(400);
    bool shown_ = false;
};

void check_picture_path(const Arguments& arguments) {
    const files::path path = arguments.picture;
    std::error_code ignored;
    if (files::equivalent(path, arguments.file, ignored))
        throw std::runtime_error("--plot would overwrite the table; give another name");
    if (path.has_parent_path() && !files::is_directory(path.parent_path(), ignored))
        throw std::runtime_error("--plot: there is no folder " + path.parent_path().string());
}

/// The file appears whole or not at all.
void write_whole(const std::string& path, const std::string& content) {
    const std::string draft = path + "." + std::to_string(getpid()) + ".tmp";
    std::ofstream file(draft, std::ios::binary);
    file << content;
    file.close();
    std::error_code failure;
    if (file) files::rename(draft, path, failure);
    if (file && !failure) return;
    files::remove(draft, failure);
    throw std::runtime_error("--plot: cannot write " + path);
}

fit::Answer solve_with_progress(const fit::Table& table, fit::Request request) {
    ProgressLine progress;
    request.options.on_step = [&progress](const ratmax::Step& step) { return progress.show(step); };
    try {
        return fit::solve(table, request);
    } catch (const std::invalid_argument& refusal) {
        throw std::runtime_error(fit::with_lines(refusal.what(), table));
    }
}

int run(const Arguments& arguments) {
    if (!arguments.picture.empty()) check_picture_path(arguments);
    const std::string source = arguments.file.empty() ? "tan(2 pi z) on the unit circle"
                               : arguments.file == "-"
                                   ? "standard input"
                                   : fit::printable(files::path(arguments.file).filename().string());
    const fit::Table table =
        arguments.file.empty() ? built_in_table() : fit::read_table(fit::read_bytes(arguments.file));
    if (!table.reading.empty()) std::cerr << "note: " << table.reading << '\n';
    for (const std::string& note : table.notes) std::cerr << "note: " << note << '\n';
    const fit::Answer answer = solve_with_progress(table, arguments.request);
    if (!arguments.picture.empty()) write_whole(arguments.picture, fit::plot(source, table, answer));
    const std::string words = fit::summary(source, table, arguments.request, answer);
    if (!answer.form.empty()) std::cerr << words;
    std::cout << (arguments.json ? fit::json(answer) : answer.form.empty() ? words : answer.form) << std::flush;
    if (!std::cout) throw std::runtime_error("cannot write to standard output");
    return answer.fit.status == ratmax::Status::target_missed ? exit_target_missed : 0;
}

} // namespace

int main(int argc, char** argv) {
    Arguments arguments;
    try {
        CLI::App app(
            "Finds the rational function with the least maximum error on a table, and proves how near the best it is.",
            "examples/run");
        describe(app, arguments);
        try {
            app.parse(argc, argv);
        } catch (const CLI::ParseError& error) {
            return app.exit(error) == 0 ? 0 : exit_usage;
        }
        return run(arguments);
    } catch (const fit::TableError& error) {
        std::cerr << fit::printable(arguments.file == "-" ? "standard input" : arguments.file) << ": " << error.what()
                  << '\n';
    } catch (const std::exception& error) {
        std::cerr << fit::printable(error.what()) << '\n';
    }
    return exit_failed;
}
