// The command-line example: fits a table or a formula, and says how close to the best the fit is.
#include "advice.hpp"
#include "arguments.hpp"
#include "input.hpp"
#include "json.hpp"
#include "make_kernel.hpp"
#include "modal.hpp"
#include "plot.hpp"
#include "report.hpp"
#include "saved.hpp"
#include "text.hpp"

#include <chrono>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <iostream>

#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

namespace files = std::filesystem;
using fit::Arguments;

constexpr int exit_failed = 1;
constexpr int exit_usage = 2;
constexpr int exit_target_missed = 3;

fit::Table built_in_table() {
    constexpr int samples = 1000;
    constexpr double turn = fit::radians_per_turn;
    fit::Table table;
    table.points = (std::complex<double>(0, turn / samples) * Eigen::ArrayXd::LinSpaced(samples, 1, samples)).exp();
    table.values = (turn * table.points.array()).tan();
    return table;
}

/// One line on a terminal's standard error, once a run has taken long enough to wonder about.
class ProgressLine {
public:
    explicit ProgressLine(bool in_ulps) : in_ulps_(in_ulps) {}
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { std::cerr << (shown_ ? "\r\033[K" : ""); }

    void show(const ratmax::Step& step) {
        if (Clock::now() < next_ || isatty(STDERR_FILENO) == 0) return;
        std::cerr << "\r\033[Kstep " << step.index << ", " << fit::degree_in_words(step.degree);
        if (std::isfinite(step.error))
            std::cerr << ": error " << fit::rounded(step.error)
                      << (in_ulps_ ? " ulps" : ", lower bound " + fit::rounded(step.lower_bound));
        next_ = Clock::now() + std::chrono::milliseconds(100);
        shown_ = true;
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point next_ = Clock::now() + std::chrono::milliseconds(400);
    bool in_ulps_;
    bool shown_ = false;
};

/// Before the fit, which may be long.
void check_output_path(const Arguments& arguments, const std::string& argument, const files::path& path) {
    if (path.empty()) return;
    if (arguments.request.form == fit::Form::table)
        throw std::runtime_error("--emit table fits nothing, so there is nothing to write; leave " + argument + " out");
    std::error_code ignored;
    if (files::equivalent(path, arguments.file, ignored))
        throw std::runtime_error(argument + " would overwrite the input; give another name");
    if (path.has_parent_path() && !files::is_directory(path.parent_path(), ignored))
        throw std::runtime_error(argument + ": there is no folder " + path.parent_path().string());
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
    throw std::runtime_error("cannot write " + path);
}

volatile std::sig_atomic_t is_interrupted = 0;

/// From now on, Ctrl-C stops the search. A second one ends the program.
void catch_first_interrupt() {
    struct sigaction action {};
    action.sa_handler = [](int) { is_interrupted = 1; };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    if (is_interrupted == 0) sigaction(SIGINT, &action, nullptr);
}

/// solve(request), with the library's refusals in the tool's words.
template <class Solve> auto with_progress(const fit::Table& table, fit::Request request, const Solve& solve) {
    ProgressLine progress(request.form == fit::Form::kernel);
    catch_first_interrupt();
    request.options.on_step = [&progress](const ratmax::Step& step) {
        progress.show(step);
        return is_interrupted == 0;
    };
    try {
        return solve(request);
    } catch (const std::invalid_argument& refusal) {
        throw std::runtime_error(fit::with_lines(fit::with_arguments(refusal.what()), table));
    }
}

void print(const std::string& text) {
    if (!(std::cout << text << std::flush)) throw std::runtime_error("cannot write to standard output");
}

std::string name_of_source(const Arguments& arguments) {
    if (arguments.request.formula) return fit::name_of_formula(arguments.request);
    if (arguments.file.empty()) return "tan(2 pi z) on the unit circle";
    return arguments.file == "-" ? "standard input" : fit::printable(files::path(arguments.file).filename().string());
}

/// A formula's is one column, whose samples the fit will take.
fit::Table table_for(const Arguments& arguments, const std::string& text) {
    if (!arguments.file.empty())
        return fit::table_in(arguments.file, text, arguments.hertz ? fit::Points::hertz : fit::Points::as_given,
                             arguments.request.parameters.value_or(fit::Parameters::s));
    if (arguments.hertz) throw std::runtime_error("--hz needs a table; give a FILE");
    if (!arguments.request.formula) return built_in_table();
    fit::Table table;
    table.values.resize(0, 1);
    return table;
}

/// The samples, and the fit if the file holds one.
std::pair<fit::Table, std::optional<fit::Saved>> input_for(const Arguments& arguments) {
    std::string text = arguments.file.empty() ? "" : fit::to_utf8(fit::read_bytes(arguments.file));
    if (!fit::is_saved(text)) return {table_for(arguments, text), std::nullopt};
    fit::Saved saved(std::move(text));
    if (!arguments.first_for_fitting.empty())
        throw fit::TableError("a saved fit is not fitted again; leave " + arguments.first_for_fitting +
                              " out, or give the data. --emit table prints its samples");
    return {saved.table(), std::move(saved)};
}

/// Of what was fitted, and of the answer that was made from it. Only if it `may_fit` does it find out what the
/// constraints cost.
std::vector<std::string> all_warnings(const fit::Table& table, const fit::Request& request, const fit::Answer& fitted,
                                      const fit::Answer& answer, const std::optional<fit::Response>& response,
                                      bool may_fit) {
    std::vector<std::string> warnings;
    const auto add = [&warnings](const std::vector<std::string>& more) {
        warnings.insert(warnings.end(), more.begin(), more.end());
    };
    if (const auto warning = fit::large_error(request, fitted)) add({*warning});
    if (may_fit)
        add(with_progress(table, request, [&](const fit::Request& asked) {
            return fit::costly_constraints(table, asked, fitted, response);
        }));
    add(fit::warnings_for(table, request, answer, response));
    add(fit::losses_of(answer.form, request));
    return warnings;
}

/// Large matrices come and go. Giving each back to the system, to be cleared again, would take a fifth of the time.
void keep_freed_memory() {
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

int run(const Arguments& arguments) {
    if (arguments.request.form == fit::Form::kernel) {
        const fit::KernelAnswer kernel = with_progress({}, arguments.request, fit::make_kernel);
        std::cerr << kernel.summary;
        print(kernel.text);
        return 0;
    }
    check_output_path(arguments, "--plot", arguments.picture);
    check_output_path(arguments, "--certificate", arguments.certificate);
    check_output_path(arguments, "--save", arguments.saved);
    const std::string source = name_of_source(arguments);
    auto [table, saved] = input_for(arguments);
    if (!table.reading.empty()) std::cerr << "note: " << table.reading << '\n';
    for (const std::string& note : table.notes) std::cerr << "note: " << note << '\n';
    if (arguments.request.form == fit::Form::table) {
        print(fit::as_text(table));
        return 0;
    }
    if (!arguments.saved.empty()) fit::check_size_to_save(table);
    const fit::Request request = saved ? saved->request(arguments.request) : fit::completed(arguments.request, table);
    for (const std::string& note : request.notes) std::cerr << "note: " << note << '\n';
    const fit::Answer fitted =
        with_progress(table, request, [&table = table, &saved = saved](const fit::Request& asked) {
            return saved           ? saved->answer(table, asked)
                   : asked.formula ? fit::solve_formula(table, asked)
                                   : fit::solve(table, asked);
        });
    for (const std::string& path : {arguments.saved, arguments.certificate})
        if (!path.empty()) write_whole(path, fitted.certificate);
    std::optional<fit::Answer> reduced;
    if (request.states)
        reduced =
            with_progress(table, request, [&fitted](const fit::Request& asked) { return fit::reduced(fitted, asked); });
    const fit::Answer& answer = reduced ? *reduced : fitted;
    const std::optional<fit::Response> response = fit::response_of(table, request, answer, !arguments.picture.empty());
    if (!arguments.picture.empty()) write_whole(arguments.picture, fit::plot(source, table, answer, response));
    std::string words = arguments.json ? "" : fit::summary(source, table, request, answer, response);
    for (const std::string& warning : all_warnings(table, request, fitted, answer, response, !saved))
        words += "warning: " + warning + '\n';
    const std::string product = arguments.json ? fit::json(answer, response) : answer.form.text;
    if (!product.empty()) std::cerr << words;
    print(product.empty() ? words : product);
    return fitted.fit.status == ratmax::Status::target_missed ? exit_target_missed : 0;
}

} // namespace

int main(int argc, char** argv) {
    keep_freed_memory();
    Arguments arguments;
    try {
        const fit::Parsed parsed = fit::parse(argc, argv, arguments);
        return parsed == fit::Parsed::to_run ? run(arguments) : parsed == fit::Parsed::help ? 0 : exit_usage;
    } catch (const fit::TableError& error) {
        std::cerr << fit::printable(arguments.file == "-" ? "standard input" : arguments.file) << ": " << error.what()
                  << '\n';
    } catch (const std::exception& error) {
        std::cerr << fit::printable(error.what()) << '\n';
    } catch (...) {
        std::cerr << "the fit failed for a reason that is not known\n";
    }
    return exit_failed;
}
