#include "arguments.hpp"

#include "argument_values.hpp"
#include "formula.hpp"
#include "text.hpp"

#include <CLI/CLI.hpp>

#include <filesystem>
#include <set>

namespace fit {
namespace {

constexpr int default_degree = 12;

constexpr const char* footer = R"(FILE is a table of numbers, with or without a header:
  x, y                          a real function
  z_re, z_im, f_re, f_im        a complex function
  z_re, z_im, f1_re, f1_im, ... several functions with the same poles (real ones: x, y1, y2, ...)
Parts may also be named as in S21 (dB), S21 (deg). A column named w holds weights.
Commas, semicolons (with decimal commas), tabs or spaces may separate the columns.
FILE.sNp and FILE.ts are Touchstone, which implies --real, --stable and
--resolved, as --hz does. A FILE that --save wrote is not fitted again.
The limits are 512 MiB and degree 1000.

Examples:
  examples/run                                    the built-in example, tan(2 pi z) on the unit circle
  examples/run data.csv --degree 8 --plot fit.svg
  examples/run data.csv --error 1e-9 --relative --emit c
  examples/run response.csv --degree 20 --real --stable --json
  examples/run device.s4p --degree auto --passive --save dut.json
  examples/run dut.json --states auto --emit spice --name dut
  examples/run impedance.csv --hz --parameters z --passive --relative --emit spice
  examples/run --function 'tanh(x)' --on -8,8 --odd --degree 9,8 --emit kernel --name my_tanh

Exit status: 0 done, 1 failed, 2 bad arguments, 3 the error asked for was not reached.)";

std::string footer_for(const std::string& program) {
    const std::string script = "examples/run";
    std::string text = footer;
    for (auto at = text.find(script); at != std::string::npos; at = text.find(script, at + program.size()))
        text.replace(at, script.size(), program);
    return text;
}

/// Reads an argument with a function that throws std::invalid_argument. If it may be repeated, that is called for each.
CLI::Option* add_parsed(CLI::App& app, const std::string& name, const std::function<void(const std::string&)>& read,
                        const std::string& help, bool repeats = false) {
    const auto checked = [name, read](const std::string& text) {
        try {
            read(text);
        } catch (const std::invalid_argument& mistake) {
            throw CLI::ValidationError(name, mistake.what());
        }
    };
    if (!repeats) return app.add_option_function<std::string>(name, checked, help);
    const auto each = [checked](const std::vector<std::string>& texts) {
        std::for_each(texts.begin(), texts.end(), checked);
    };
    return app.add_option_function<std::vector<std::string>>(name, each, help)->allow_extra_args(false);
}

std::string check_name(const std::string& name) {
    constexpr std::size_t longest = 60; // which leaves room for a function's number
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";
    const std::string lower = lower_case(name);
    const bool is_plain = name.size() <= longest && lower.find_first_of(letters) == 0 &&
                          lower.find_first_not_of(std::string(letters) + "0123456789_") == std::string::npos;
    return is_plain ? "" : "give a letter, then up to 59 letters, digits or underscores";
}

void describe_model(CLI::App& app, Arguments& arguments) {
    Request& request = arguments.request;
    ratmax::Options& options = request.options;
    const auto grouped = [](CLI::Option* option) { return option->group("Models"); };
    auto* hertz = grouped(app.add_flag("--hz", arguments.hertz, "The table's first column is a frequency in hertz"));
    grouped(
        app.add_flag("--real", options.real_coefficients, "Real coefficients; positive frequencies are then enough"));
    grouped(app.add_flag("--stable", options.stable, "Keep every pole in the open left half-plane"));
    auto* resolved =
        grouped(app.add_flag("--resolved", options.resolved, "No resonance narrower than the samples can see"));
    grouped(app.add_flag("--no-resolved", request.unresolved, "Allow those, where --resolved is implied"))
        ->excludes(resolved);
    auto* gain = grouped(add_parsed(
        app, "--max-gain", [&options](const std::string& text) { options.max_gain = positive_number(text); },
        "The most gain at any frequency, sampled or not"));
    gain->type_name("G");
    grouped(
        app.add_flag("--passive", request.passive, "A gain of at most 1; or with --parameters z or y, positive real"))
        ->excludes(gain);
    grouped(app.add_option_function<std::string>(
                "--parameters",
                [&request](const std::string& kind) { request.parameters = static_cast<Parameters>(kind[0]); },
                "What a table's functions are, or what a Touchstone file is converted to"))
        ->type_name("KIND")
        ->transform(CLI::IsMember({"s", "z", "y"}, CLI::ignore_case));
    grouped(add_parsed(
                app, "--margin", [&options](const std::string& text) { options.stability_margin = parse_margin(text); },
                "Keep every pole so far inside the stable region, in rad/s for a response"))
        ->type_name("M");
    grouped(add_parsed(
                app, "--inputs", [&request](const std::string& text) { request.inputs = parse_count(text); },
                "A table's functions are a matrix with so many inputs, row by row"))
        ->type_name("N");
    grouped(app.add_flag("--discrete", options.discrete_time, "Stability and gain refer to the unit disk and circle"))
        ->excludes(hertz);
    const auto take_ohms = [&request](const std::string& text) {
        for (const double ohms : positive_numbers(text)) request.ohms.push_back(ohms);
    };
    grouped(add_parsed(app, "--ohms", take_ohms, "A table's reference resistance, for --emit spice (default 50)", true))
        ->type_name("R[,R...]");
}

void describe_formula(CLI::App& app, Request& request) {
    const auto grouped = [](CLI::Option* option) { return option->group("Formulas and kernels"); };
    const auto take = [&request](const std::string& text) {
        const Formula checked(text);
        request.formula = text;
    };
    auto* formula = grouped(add_parsed(app, "--function", take, "A formula in x, in place of FILE"))->type_name("F");
    grouped(add_parsed(
                app, "--on", [&request](const std::string& text) { request.on = parse_ends(text); },
                "Its interval, as in -8,8 or 0,pi/4 or 0,inf"))
        ->type_name("A,B")
        ->needs(formula);
    formula->needs("--on")->excludes("FILE", "--hz", "--inputs", "--least-squares", "--outliers");
    grouped(app.add_flag("--fma", request.kernel.fma, "The kernel uses fused multiply-adds"));
    grouped(add_parsed(
                app, "--range", [&request](const std::string& text) { request.kernel.range = parse_ends(text); },
                "The kernel's results never leave this"))
        ->type_name("A,B");
}

void describe_modal(CLI::App& app, Request& request) {
    const auto grouped = [](CLI::Option* option) { return option->group("Models"); };
    const auto take_states = [&request](const std::string& text) { request.states = parse_states(text); };
    grouped(add_parsed(app, "--states", take_states,
                       "Reduce the model to N states, or to the fewest within a tenth of its error"))
        ->type_name("N|auto")
        ->excludes("--function");
    auto* stieltjes = grouped(add_parsed(
        app, "--stieltjes", [&request](const std::string& text) { request.stieltjes = parse_ends(text); },
        "Real poles in this interval, as in -2,2 or -inf,0, with positive residues"));
    stieltjes->type_name("A,B");
    for (const char* other :
         {"--states", "--least-squares", "--outliers", "--exact-at", "--pole", "--even", "--odd", "--save",
          "--certificate", "--stable", "--resolved", "--max-gain", "--passive", "--margin"})
        stieltjes->excludes(other);
}

/// What depends on the form that is emitted.
void check_form(const CLI::App& app, const Request& request) {
    const bool is_kernel = request.form == Form::kernel;
    if (is_kernel && !request.formula)
        throw CLI::ValidationError("--emit kernel", "give a formula, with --function and --on");
    if (request.form == Form::table && request.formula)
        throw CLI::ValidationError("--emit table", "a formula has no samples until it is fitted");
    if (is_kernel && request.is_automatic) throw CLI::ValidationError("--degree", "--emit kernel takes N or M,N");
    if (request.states && request.form != Form::none && !request.is_model())
        throw CLI::ValidationError("--states", "a reduced model is written with --emit state-space or --emit spice");
    for (const char* name : {"--fma", "--range"})
        if (!is_kernel && app.count(name) > 0) throw CLI::ValidationError(name, "it is for --emit kernel");
    for (const char* name :
         {"--error", "--max-degree", "--exact-at", "--plot", "--certificate", "--save", "--stable", "--resolved",
          "--max-gain", "--passive", "--discrete", "--ohms", "--parameters", "--margin", "--pole", "--stieltjes"})
        if (is_kernel && app.count(name) > 0)
            throw CLI::ValidationError(name,
                                       "it is not for --emit kernel, which takes a degree and finds the zeros itself");
}

/// Empty if all that were given are about the output.
std::string first_for_fitting(const CLI::App& app) {
    const std::set<std::string> for_output{"FILE",   "--json", "--emit",   "--name",       "--plot",  "--certificate",
                                           "--save", "--ohms", "--inputs", "--parameters", "--states"};
    for (const CLI::Option* option : app.parse_order())
        if (for_output.count(option->get_name()) == 0 &&
            !(option->get_name() == "--effort" && app.count("--states") > 0))
            return option->get_name();
    return "";
}

void describe_goal(CLI::App& app, Request& request) {
    request.degree = default_degree;
    const auto take_degree = [&request](const std::string& text) {
        request.is_automatic = lower_case(text) == "auto";
        if (!request.is_automatic) request.degree = parse_degree(text);
    };
    auto* degree = add_parsed(
        app, "--degree", take_degree,
        "Degree N; numerator degree M and denominator degree N; or auto, which chooses it from the data (default 12)");
    degree->type_name("N|M,N|auto");
    add_parsed(
        app, "--error", [&](const std::string& text) { request.target_error = positive_number(text); },
        "Find the lowest degree that reaches this error")
        ->type_name("E")
        ->excludes(degree);
    const auto take_limit = [&request](const std::string& text) { request.max_degree = parse_one_degree(text); };
    add_parsed(app, "--max-degree", take_limit, "The highest degree to try (default 1000 for auto, 100 for --error)")
        ->type_name("N");
    app.add_flag("--least-squares", request.least_squares, "Minimise the RMS error, which suits noisy data");
    app.add_flag("--outliers", request.options.reject_outliers, "Leave out samples that stand far out, and list them");
}

void describe(CLI::App& app, Arguments& arguments) {
    Request& request = arguments.request;
    app.footer(footer_for(app.get_name()));
    app.add_option("FILE", arguments.file, "The table, Touchstone file or saved fit, or - for standard input")
        ->type_name("");
    describe_goal(app, request);
    app.add_flag("--relative", request.relative, "Minimise the relative error");
    add_parsed(
        app, "--exact-at", [&](const std::string& text) { request.options.exact_at.push_back(parse_point(text)); },
        "Equal the data at this sample, in hertz if the file is. May be repeated", true)
        ->type_name("X|RE,IM");
    add_parsed(
        app, "--pole", [&](const std::string& text) { request.options.fixed_poles.push_back(parse_point(text)); },
        "A pole that the fit must have, in rad/s for a response. May be repeated", true)
        ->type_name("RE|RE,IM");
    const auto add_symmetry = [&](const char* name, ratmax::Symmetry symmetry, const char* help) {
        return app.add_flag_callback(
            name, [&request, symmetry] { request.options.symmetry = symmetry; }, help);
    };
    auto* even = add_symmetry("--even", ratmax::Symmetry::even, "r(-z) = r(z), exactly");
    add_symmetry("--odd", ratmax::Symmetry::odd, "r(-z) = -r(z), exactly")->excludes(even);
    add_parsed(
        app, "--effort", [&](const std::string& text) { request.options.effort = parse_effort(text); },
        "Scales the work on restarts; 0 makes one descent only")
        ->type_name("E");
    auto* json = app.add_flag("--json", arguments.json, "Print one JSON object; complex numbers are [re, im]");
    const std::map<std::string, Form> forms{
        {"c", Form::c},         {"poles", Form::poles},   {"state-space", Form::state_space},
        {"spice", Form::spice}, {"kernel", Form::kernel}, {"table", Form::table}};
    app.add_option_function<std::string>(
           "--emit", [&request, forms](const std::string& form) { request.form = forms.at(form); },
           "Print the fit in this form; or with table, the samples as they were read")
        ->type_name("FORM")
        ->check(CLI::IsMember(forms))
        ->excludes(json);
    app.add_option("--name", request.name, "The name of what is emitted")->type_name("NAME")->check(check_name);
    app.add_option("--plot", arguments.picture, "Draw the poles, the error, and a response's entries in dB")
        ->type_name("FILE.svg")
        ->check([](const std::string& name) {
            const std::filesystem::path extension = std::filesystem::path(name).extension();
            return extension == ".svg" || extension == ".SVG" ? ""
                                                              : "the picture is SVG; give a name that ends in .svg";
        });
    const auto add_json_file = [&](const char* name, std::string& path, const char* help) {
        app.add_option(name, path, help)
            ->type_name("FILE.json")
            ->check([](const std::string& given) {
                return lower_case(std::filesystem::path(given).extension().string()) == ".json"
                           ? ""
                           : "give a name that ends in .json";
            })
            ->each([&request](const std::string&) { request.certify = true; });
    };
    add_json_file("--save", arguments.saved, "Write the fit, to be given as FILE later. It is a certificate too");
    add_json_file("--certificate", arguments.certificate,
                  "Write all that examples/verify needs to prove the error and the bounds");
    describe_model(app, arguments);
    describe_formula(app, request);
    describe_modal(app, request);
}

} // namespace

Parsed parse(int argc, char** argv, Arguments& arguments) {
    const bool is_installed = argc > 0 && std::filesystem::path(argv[0]).stem() == "ratmax";
    CLI::App app("Finds the rational function with the least maximum error on a table or formula, and proves how near "
                 "the best it is.",
                 is_installed ? "ratmax" : "examples/run");
    describe(app, arguments);

    try {
        app.parse(argc, argv);
        const Request& request = arguments.request;
        if (request.max_degree && !request.is_automatic && !request.target_error)
            throw CLI::ValidationError("--max-degree", "it is for --degree auto or --error");
        check_form(app, request);
        arguments.first_for_fitting = first_for_fitting(app);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? Parsed::help : Parsed::mistaken;
    }
    return Parsed::to_run;
}

} // namespace fit
