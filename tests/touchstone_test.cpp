// The Touchstone reader of the command-line example, tables in hertz, and both readers on damaged files.
#include "support/any_bytes.hpp"
#include "support/testing.hpp"

#include <filesystem>

namespace {

std::string objection(const std::string& name, const std::string& text, fit::Points points = fit::Points::as_given) {
    try {
        fit::read_input(name, text, points);
    } catch (const fit::TableError& error) {
        return error.what();
    }
    return "";
}

/// One way in which a network may be saved.
class Dialect {
public:
    int ports;
    std::vector<double> ohms;
    int shape = 0; ///< full, lower, upper

    explicit Dialect(Random& random)
        : ports(random.integer(1, 5)), ohms(ports, random.integer(1, 100)), version_(random.integer(1, 2)),
          format_(random.integer(0, 2)), unit_(random.integer(0, 3)), per_line_(random.integer(1, 9)),
          by_columns_(version_ == 1 || random.integer(0, 1) == 0),
          line_end_(std::array{"\n", "\r\n", " ! \"a note\n", "\n\n"}[random.integer(0, 3)]) {
        if (version_ == 1) return;
        shape = random.integer(0, 2);
        for (double& each : ohms) each = random.integer(1, 100);
    }

    /// A row of `values` for each of the frequencies 1, 2, ... kHz.
    [[nodiscard]] std::string save(const Eigen::MatrixXcd& values) const {
        std::ostringstream text;
        text.precision(17);
        text << "! made up" << line_end_ << (version_ == 2 ? "[Version] 2.0" + line_end_ : "") << "# "
             << std::array{"RI", "ma", "dB"}[format_] << '\t' << std::array{"Hz", "KHZ", "mhz", "GHz"}[unit_] << " S R "
             << ohms[0] << line_end_;
        if (version_ == 2) {
            text << "[Number of Ports] " << ports << line_end_ << "[Two-Port Data Order] "
                 << (by_columns_ ? "21_12" : "12_21") << line_end_ << "[number of frequencies] " << values.rows()
                 << line_end_ << "[Reference]";
            for (const double each : ohms) text << ' ' << each << line_end_;
            text << "[Matrix Format] " << std::array{"Full", "Lower", "Upper"}[shape] << line_end_ << "[Network Data]"
                 << line_end_;
        }
        for (int row = 0; row < values.rows(); ++row) {
            text << (row + 1) * std::pow(1000.0, 1 - unit_);
            for (int k = 0, written = 0; k < ports * ports; ++k) {
                const int i = k / ports;
                const int j = k % ports;
                if ((shape == 1 && j > i) || (shape == 2 && j < i)) continue;
                if (written > 0 && written % per_line_ == 0) text << line_end_;
                write(text, values(row, ports == 2 && by_columns_ ? j * ports + i : k));
                ++written;
            }
            text << line_end_;
        }
        if (ports == 2) text << (version_ == 2 ? "[Noise Data]" + line_end_ : "") << "0 0.7 0.6 69 0.4" << line_end_;
        return text.str() + (version_ == 2 ? "[End]" : "");
    }

    [[nodiscard]] std::string name() const { return version_ == 2 ? "x.ts" : "x.S" + std::to_string(ports) + "P"; }

private:
    void write(std::ostream& text, Complex value) const {
        if (format_ == 0) text << ' ' << value.real() << ' ' << value.imag();
        else
            text << "  " << (format_ == 1 ? std::abs(value) : 20 * std::log10(std::abs(value))) << ' '
                 << std::arg(value) * 180 / pi;
    }

    int version_, format_, unit_, per_line_;
    bool by_columns_;
    std::string line_end_;
};

} // namespace

TEST_CASE("a network reads the same however it is saved", "[touchstone]") {
    for (unsigned seed = 0; seed < case_count(300); ++seed) {
        Random random(seed);
        const Dialect dialect(random);
        const int ports = dialect.ports;
        Eigen::MatrixXcd values(random.integer(1, 4), ports * ports);
        for (int k = 0; k < values.cols(); ++k)
            for (int row = 0; row < values.rows(); ++row)
                values(row, k) = dialect.shape != 0 && k % ports < k / ports
                                     ? values(row, k % ports * ports + k / ports)
                                     : random.in_square();
        const std::string text = dialect.save(values);
        INFO(text);
        const fit::Table table = fit::read_input(dialect.name(), text);
        REQUIRE(table.values.size() == values.size());
        CHECK((table.values - values).norm() < 1e-14);
        CHECK((table.points -
               2000 * pi * I * even(static_cast<int>(values.rows()), 1, static_cast<double>(values.rows())))
                  .norm() < 1e-10);
        CHECK(table.ohms == dialect.ohms);
    }
}

TEST_CASE("Y and Z parameters become the S-parameters of their circuit", "[touchstone]") {
    const auto network = [](const std::string& name, const std::string& text) {
        return Points(fit::read_input(name, text).values.row(0));
    };
    // 100 ohms in series, and 25 in shunt, between ports of 50. Version 1 holds them in units of the reference.
    CHECK((network("x.s2p", "# Y RI R 50\n1 .5 0 -.5 0 -.5 0 .5 0\n") - Eigen::Vector4cd(0.5, 0.5, 0.5, 0.5)).norm() <
          1e-15);
    CHECK((network("x.z2p", "# Z RI R 50\n1 .5 0 .5 0 .5 0 .5 0\n") - Eigen::Vector4cd(-0.5, 0.5, 0.5, -0.5)).norm() <
          1e-15);
    // 50 in series between ports of 50 and 100: the first sees 150, and the second is matched.
    const std::string head =
        "[Version] 2.0\n# Y RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference] 50 100\n[Network Data]\n";
    CHECK((network("-", head + "1 .02 0 -.02 0 -.02 0 .02 0\n") -
           Eigen::Vector4cd(0.5, std::sqrt(0.5), std::sqrt(0.5), 0))
              .norm() < 1e-15);
    CHECK(std::abs(network("x.ts", "[Version] 2.0\n# Z RI R 25\n[Number of Ports] 1\n[Network Data]\n1 75 0\n")[0] -
                   0.5) < 1e-15);
}

TEST_CASE("every kind of parameters gives the same circuit's S, Z and Y", "[touchstone]") {
    // 10 ohms in series at port 1, and then 40 in shunt.
    const std::map<fit::Parameters, Eigen::Vector4cd> truths{
        {fit::Parameters::z, {50, 40, 40, 40}},
        {fit::Parameters::y, {0.1, -0.1, -0.1, 0.125}},
        {fit::Parameters::s, Eigen::Vector4cd(-8, 20, 20, -13) / 37}};
    const auto second = [](const std::string& kind, const std::string& more, const std::string& numbers) {
        return "[Version] 2.0\n# RI " + kind + "\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n" + more +
               "[Network Data]\n1 " + numbers + '\n';
    };
    const std::string mixed = "[Mixed-Mode Order] D1,2\nC1,2\n";
    for (const std::string& text : std::vector<std::string>{
             second("H", "", "10 0 1 0 -1 0 0.025 0"), second("G", "", "0.02 0 -0.8 0 0.8 0 8 0"),
             "# H RI R 50\n1 0.2 0 -1 0 1 0 1.25 0\n", "# G RI R 50\n1 1 0 0.8 0 -0.8 0 0.16 0\n",
             "# Z RI R 50\n1 1 0 .8 0 .8 0 .8 0\n", second("Z", mixed, "10 0 5 0 5 0 42.5 0"),
             second("Y", mixed, "0.10625 0 -0.0125 0 -0.0125 0 0.025 0"),
             second("S", mixed,
                    "-0.8243243243243243 0 0.06756756756756757 0 0.06756756756756757 0 0.25675675675675674 0")})
        for (const auto& [kind, truth] : truths) {
            INFO(text << fit::letter_of(kind));
            CHECK((Points(fit::read_input("-", text, fit::Points::as_given, kind).values.row(0)) - truth).norm() <
                  1e-13 * truth.norm());
        }
    // A short circuit at 0 Hz has no admittance.
    const fit::Table coil =
        fit::read_input("x.s1p", "# RI\n0 -1 0\n1 0 1\n", fit::Points::as_given, fit::Parameters::y);
    CHECK(coil.lines == std::vector<std::size_t>{3});
    CHECK(std::abs(coil.values(0) + 0.02 * I) < 1e-17);
    CHECK(mentions(coil.notes.at(0), "line 2 is left out"));
}

TEST_CASE("defaults, silence in decibels, and references that no netlist can have", "[touchstone]") {
    const fit::Table plain = fit::read_input("x.s1p", "#\n2 0.5 90\n");
    CHECK(std::abs(plain.points[0] - 4e9 * pi * I) < 1e-5);
    CHECK(std::abs(plain.values(0) - 0.5 * I) < 1e-16);
    CHECK(plain.ohms == std::vector<double>{50});
    CHECK(fit::read_input("x.s1p", "# DB\n1 -inf 0\n").values(0) == 0.0);
    CHECK(fit::read_input("x.s1p", "# RI R (50+5j)\n1 0 0\n").ohms.empty());
}

TEST_CASE("port impedances in comments are the reference, if they are real and constant", "[touchstone]") {
    using Ohms = std::vector<double>;
    const auto read = [](const std::string& head, const std::string& first, const std::string& second) {
        return fit::read_input("x.s2p",
                               head + "\n1 0 0 0 0 0 0 0 0\n" + first + "\n2 0 0 0 0 0 0 0 0\n" + second + "\n");
    };
    const auto ohms = [&read](const std::string& comment) { return read("# RI", comment, comment).ohms; };
    CHECK(ohms("! Port Impedance100 0 100 0") == Ohms{100, 100});
    CHECK(ohms("! Port Impedance 50 0\n!   75 0") == Ohms{50, 75});
    CHECK(ohms("! Port Impedance 50 0 0 0\n! 0 0 75 0") == Ohms{50, 75});
    CHECK(ohms("! Port Impedance 50 0\n!   377 -20").empty());
    CHECK(ohms("! Port Impedance 50 0 0 0").empty());
    CHECK(read("# RI", "! Port Impedance 50 0 50 0", "! Port Impedance 50 0 51 0").ohms.empty());
    CHECK(read("# RI R 50", "! Port Impedance 75 0 75 0", "").ohms.empty());
    CHECK(read("! Port impedance 50 ohm\n# RI R 50", "", "").ohms == Ohms{50, 50});
    CHECK(read("# RI R 75\n! Port impedance 50 ohm", "", "").ohms == Ohms{75, 75});
    const fit::Table unknown = read("!Data is not renormalized\n# RI", "", "");
    CHECK(unknown.ohms.empty());
    CHECK(mentions(unknown.notes.at(0), "gives no port impedances"));
    CHECK(
        mentions(fit::read_input("x.ts", "[Version] 2.0\n# RI\n[Number of Ports] 1\n1 0 0\n").notes.at(0), "no [End]"));
}

TEST_CASE("a file of any name is known by its option line", "[touchstone]") {
    const fit::Table one = fit::read_input("x.txt", "! saved\n# MHz S DB R 75\n1 -20 90\n2 -20 90\n");
    CHECK(std::abs(one.values(1) - 0.1 * I) < 1e-16);
    CHECK(one.ohms == std::vector<double>{75});
    CHECK(fit::read_input("-", "# GHz S RI\n1 1 0 2 0 3 0\n4 0 5 0 6 0\n7 0 8 0 9 0\n").ports == 3);
    CHECK(fit::read_input("x.txt", "# s y\n1 2\n").ports == 0);
}

TEST_CASE("what cannot be honoured is refused by name", "[touchstone]") {
    const std::string two = "[Version] 2.0\n# RI\n[Number of Ports] 2\n";
    CHECK(mentions(objection("x.s1p", "# H RI\n1 0 0\n"), "H parameters are for two"));
    for (const char* modes : {"D1,2 S1", "D1,2 D2,1", "D1,3 C1,3", "S1 S1", "S1 S2 S2", "D1,1 C1,1"})
        CHECK(mentions(objection("x.ts", two + "[Mixed-Mode Order] " + modes + "\n[Network Data]\n"),
                       "each of the 2 ports"));
    CHECK(mentions(objection("x.ts", two + "[Mixed-Mode Order] D1 C1\n"), "line 4: \"D1\" has no meaning"));
    CHECK(mentions(objection("x.ts", two + "[Reference] 50 75\n[Mixed-Mode Order] D1,2 C1,2\n[Network Data]\n"),
                   "different reference"));
    CHECK(mentions(objection("x.ts", two + "[Sparse Matrix Mapping]\n"), "sparse matrix mapping"));
    CHECK(mentions(objection("x.ts", two + "1 0 0 1 0 2 0 0 0\n"), "[Two-Port Data Order]"));
    CHECK(mentions(objection("x.ts", two + "[Reference] 50\n[Network Data]\n"), "1 reference impedances for 2 ports"));
    CHECK(mentions(objection("x.ts", two + "[Number of Frequencies] 2\n1 0 0 0 0 0 0 0 0\n"), "the file holds 1"));
    CHECK(mentions(objection("x.ts", "[Version] 3.0\n"), "2.0 or 2.1"));
    CHECK(mentions(objection("x.ts", "[Version] 2.0\n[Number of Ports] 1e9\n"), "limit of 1000"));
    CHECK(mentions(objection("x.ts", "# RI\n1 0 0 0 0\n"), "number of ports"));
    CHECK(mentions(objection("x.s1p", "1 0 0\n"), "no option line"));
    CHECK(mentions(objection("x.s1p", "# RI R 0\n"), "not a positive number"));
    CHECK(mentions(objection("x.s1p", "# RI\n1 0 0 0 0 0 0 0 0\n"), "1-port has 3 numbers"));
    CHECK(mentions(objection("x.s2p", "# RI\n1 0 0\n2 0 0\n3 0 0\n"), "check the number of ports"));
    CHECK(mentions(objection("x.s2p", "# RI\n1 0 0 0 0\n"), "cut off"));
    CHECK(mentions(objection("x.s1p", "# RI\n1 nan 0\n"), "line 2: \"nan\""));
    CHECK(mentions(objection("x.s1p", "# Z RI\n1 -1 0\n"), "no finite S-parameters"));
    CHECK(mentions(objection("x.s1p", "# RI\n-1 0 0\n"), "negative"));
    CHECK(mentions(objection("x.s1p", "! nothing\n"), "no network data"));
}

TEST_CASE("a table may give frequencies in hertz", "[touchstone]") {
    for (const char* text :
         {"2000 3 4\n", "f,re,im\n2000,3,4\n", "H_im,H_re,Frequency [kHz]\n4,3,2\n", "freq (MHz);a;b\n0,002;3;4\n"}) {
        const fit::Table table = fit::read_input("x.csv", text, fit::Points::hertz);
        CHECK(std::abs(table.points[0] - 4000 * pi * I) < 1e-11);
        CHECK(table.values(0) == Complex(3, 4));
    }
    CHECK(mentions(objection("x.csv", "1 2 3 4\n", fit::Points::hertz), "there are 4 columns"));
    CHECK(mentions(objection("x.csv", "omega,re,im\n1,2,3\n", fit::Points::hertz), "radians"));
    CHECK(mentions(objection("x.csv", "f,mag,phase\n1,2,3\n", fit::Points::hertz), "polar"));
    CHECK(mentions(objection("x.csv", "1e308 2 3\n", fit::Points::hertz), "too large"));
}

TEST_CASE("damaged files are read or refused", "[touchstone]") {
    for (const auto& file : std::filesystem::directory_iterator(RATMAX_SOURCE "/tests/fuzz/seeds")) {
        const std::string name = file.path().filename().string();
        const std::string whole = fit::read_bytes(file.path().string());
        CHECK(objection(name, whole).empty());
        for (unsigned seed = 0; seed < case_count(500); ++seed) {
            Random random(seed);
            std::string bytes = whole;
            for (int change = random.integer(1, 4); change > 0 && !bytes.empty(); --change) {
                const auto place = [&] { return random.integer(0, static_cast<int>(bytes.size()) - 1); };
                const std::string patch = seed % 2 == 0 ? bytes.substr(place(), random.integer(0, 12))
                                                        : std::string(1, static_cast<char>(random.integer(0, 255)));
                bytes.replace(place(), random.integer(0, 3), patch);
            }
            INFO(name << ", seed " << seed);
            CHECK(is_read_or_refused(name, bytes, seed % 3 == 0 ? fit::Points::hertz : fit::Points::as_given));
        }
    }
}
