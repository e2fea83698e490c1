// The table reader of the command-line example.
#include "support/testing.hpp"

#include "fit/table.hpp"
#include "fit/text.hpp"

#include <iomanip>

namespace {

std::string complaint(const std::string& text) {
    try {
        fit::read_table(text);
    } catch (const fit::TableError& error) {
        return error.what();
    }
    return "";
}

/// One way in which a table may be saved.
class Style {
public:
    explicit Style(Random& random)
        : separator_(pick(random, {",", ";", "\t", "   ", ", "})), line_end_(pick(random, {"\n", "\r\n", "\r"})),
          quote_(pick(random, {"", "", "\""})),
          above_(pick(random,
                      {"", "Results of run 3\n\n", "# made on 2026-01-02, at 12:00\n", "Title\nOperator: none\n"})),
          between_(pick(random, {"", "", "\n", "% a note\n"})), fortran_(random.uniform() < -0.5),
          decimal_comma_(separator_ == ";" && random.uniform() < 0),
          trailing_(separator_ != "   " && random.uniform() < -0.5), encoding_(random.integer(0, 4)) {}

    [[nodiscard]] std::string save(const Eigen::MatrixXd& numbers, const std::vector<std::string>& names) const {
        std::string text = above_ + (names.empty() ? "" : row(names));
        for (Eigen::Index j = 0; j < numbers.rows(); ++j) {
            std::vector<std::string> cells;
            for (const double value : numbers.row(j)) cells.push_back(number(value));
            text += row(cells) + between_;
        }
        std::string bytes = encoding_ == 1   ? "\xEF\xBB\xBF"
                            : encoding_ == 2 ? "\xFF\xFE"
                            : encoding_ == 3 ? "\xFE\xFF"
                                             : "";
        for (const char letter : text)
            for (const char c : letter == '\n' ? line_end_ : std::string(1, letter))
                bytes += encoding_ == 2 ? std::string{c, '\0'} : encoding_ == 3 ? std::string{'\0', c} : std::string{c};
        return bytes;
    }

private:
    static std::string pick(Random& random, const std::vector<std::string>& choices) {
        return choices[random.integer(0, static_cast<int>(choices.size()) - 1)];
    }

    [[nodiscard]] std::string number(double value) const {
        std::ostringstream stream;
        stream << std::setprecision(17) << (fortran_ ? std::scientific : std::defaultfloat) << value;
        std::string text = stream.str();
        if (fortran_) std::replace(text.begin(), text.end(), 'e', 'D');
        if (decimal_comma_) std::replace(text.begin(), text.end(), '.', ',');
        return text;
    }

    [[nodiscard]] std::string row(const std::vector<std::string>& cells) const {
        std::string text;
        for (const std::string& cell : cells)
            text.append(text.empty() ? "" : separator_).append(quote_).append(cell).append(quote_);
        return text + (trailing_ ? separator_ : "") + "\n";
    }

    std::string separator_, line_end_, quote_, above_, between_;
    bool fortran_, decimal_comma_, trailing_;
    int encoding_;
};

} // namespace

TEST_CASE("a table gives the same numbers however it is saved", "[reader]") {
    for (unsigned seed = 0; seed < 600; ++seed) {
        Random random(seed);
        const bool complex = random.uniform() < 0;
        const bool weighted = random.uniform() < -0.4;
        std::vector<std::string> names =
            complex ? std::vector<std::string>{"z_re", "z_im", "f_re", "f_im"} : std::vector<std::string>{"x", "y"};
        if (weighted) names.emplace_back("W");
        Eigen::MatrixXd numbers(random.integer(1, 6), names.size());
        for (double& value : numbers.reshaped())
            value = random.uniform() < -0.5 ? random.integer(-9, 9)
                                            : random.uniform() * std::pow(10.0, random.integer(-200, 200));
        if (!weighted && random.uniform() < 0) names.clear();
        const std::string bytes = Style(random).save(numbers, names);
        INFO("seed " << seed << ": " << fit::printable(bytes));
        const fit::Table table = fit::read_table(bytes);
        REQUIRE(table.points.size() == numbers.rows());
        CHECK(table.points.real() == numbers.col(0));
        CHECK(table.values.real() == numbers.col(complex ? 2 : 1));
        if (complex) CHECK(table.values.imag() == numbers.col(3));
        if (weighted) CHECK(table.weights == numbers.col(numbers.cols() - 1));
    }
}

TEST_CASE("a damaged row is never skipped", "[reader]") {
    for (const char* damaged :
         {"1.5,", ",2.5", "1.5", "1.5,2.5,3.5", "1.5,abc", "1.x,2.5", "1.5,NaN", "#N/A,2.5", "1.5,1e999", "NA,NA"})
        for (int place = 0; place < 3; ++place)
            for (const std::string header : {"", "x,y\n"}) {
                std::string text = header;
                for (int row = 0; row < 3; ++row)
                    text += (row == place ? std::string(damaged) : std::to_string(row) + ",7") + "\n";
                INFO(text);
                CHECK(mentions(complaint(text), "line "));
            }
    CHECK(mentions(complaint("x,y\n1,2\n\n3,\n"), "line 4: column 2 is empty"));
    CHECK(mentions(complaint("1,2\n3,4\nTotal,6\n"), "line 3: column 1 holds \"Total\""));
}

TEST_CASE("what is ambiguous or is no table is refused", "[reader]") {
    CHECK(mentions(complaint("1,2,3\n4,5,6\n"), "line 1: 3 columns are ambiguous"));
    CHECK(mentions(complaint("1\t1,234\n2\t5,678\n"), "thousands separator"));
    CHECK(mentions(complaint("1;1,5\n2;1.500\n"), "one decimal mark"));
    CHECK(mentions(complaint("x,y\n0,5,1,5\n"), "the header on line 1 has 2"));
    CHECK(mentions(complaint("x,f_re\n1,2\n"), "half of a complex number"));
    CHECK(mentions(complaint("w,y\n1,2\n"), "taken as weights"));
    CHECK(mentions(complaint(""), "no rows"));
    CHECK(mentions(complaint("PK\x03\x04"), "workbook"));
}

TEST_CASE("names say what the columns are", "[reader]") {
    CHECK(fit::read_table("x,y1,y2,y3\n1,2,3,4\n").values.cols() == 3);
    CHECK(fit::read_table("1,2,3,4,5,6\n").values(0, 1) == Complex(5, 6));
    CHECK(fit::read_table("Im(f),Re(f),z_im,z_re\n1,2,3,4\n").points[0] == Complex(4, 3));
    CHECK(fit::read_table("freq,Re,Im\n1,2,3\n").values(0, 0) == Complex(2, 3));
    CHECK(fit::read_table("y,x\n1,2\n").points[0] == 2.0);
    CHECK(fit::read_table("# x y w\n1 2 3 # first\n").weights[0] == 3);
    CHECK(fit::read_table("x,y,w\ns,m,1/m\n1,2,3\n").weights[0] == 3);
    CHECK(fit::read_table(",x,y\n0,5,6\n1,7,8\n").points[1] == 7.0);
    CHECK(fit::read_table("1.0-100 \xE2\x88\x92"
                          "2\n")
              .values(0, 0) == -2.0);
    CHECK(fit::read_table("x,remark,y\n1,fine,2\n3,,4\n").notes.size() == 1);
    CHECK(mentions(complaint("x,y,volts\n1,2,oops\n3,4,5\n"), "line 2: column 3 holds"));
    CHECK(fit::with_lines("Z[1] repeats Z[0]", fit::read_table("x,y\n1,2\n\n1,3\n")) ==
          "Z on line 4 repeats Z on line 2");
}

TEST_CASE("quotes are those of RFC 4180", "[reader]") {
    for (const std::string name :
         {"\"x\n(m)\"", "\"x\r\n(m)\"", "x #1", "\"x, \"\"true\"\"\"", "x (5\")", "\"a;\n\nb #\""}) {
        INFO(name);
        const fit::Table table = fit::read_table(name + ",y1,y2,y3\n1,2,3,4\n5,6,7,8\n");
        CHECK(table.values.cols() == 3);
        CHECK(table.is_real());
    }
    CHECK(fit::read_table("\"the \"\"x\"\"\",y\n1,2\n").point_name == "the \"x\"");
    CHECK(fit::read_table("x,remark,y\n1,\"two\nlines, 7\",2\n3,item #4,5\n").values(1, 0) == 5.0);
    CHECK(fit::read_table("x,remark,y\n3,item #4,5\n").values(0, 0) == 5.0);
    CHECK(fit::read_table("x,y # a note, with a comma\n1,2 # and, another\n").value_name == "y");
    CHECK(fit::read_table("\"An open quote\n\"x\",\"y\"\n1,2\n").point_name == "x");
    CHECK(mentions(complaint("\"x\n(m)\",y\n1,2\n3,\n"), "line 4"));
}

TEST_CASE("the reading of the columns is told", "[reader]") {
    for (const char* text :
         {"w,H_im,H_re,freq\n1,2,3,4\n", "freq,H_re,H_im,w\n4,3,2,1\n", "Z_re,Z_im,w,Frequency (Hz)\n3,2,1,4\n"}) {
        const fit::Table table = fit::read_table(text);
        CHECK(table.points[0] == 4.0);
        CHECK(table.values(0, 0) == Complex(3, 2));
        CHECK(mentions(table.reading, "the weight is \"w\""));
    }
    const fit::Table paired = fit::read_table("time,sin,cos,exp\n1,2,3,4\n");
    CHECK(paired.points[0] == Complex(1, 2));
    CHECK(mentions(paired.reading, "the point is \"time\" + i \"sin\""));
    CHECK(mentions(paired.reading, "x,y1,y2,y3"));
}
