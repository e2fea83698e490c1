// Compiles and runs generated C.
#pragma once

#include "testing.hpp"

#include <filesystem>
#include <fstream>

namespace testing {

/// What the program prints. `name` keeps apart the files of tests that run at once.
inline std::ifstream output_of_c(const std::string& name, const std::string& program,
                                 const std::string& flags = "-std=c99 -ffp-contract=off") {
    const std::filesystem::path folder = std::filesystem::path(RATMAX_SCRATCH) / name;
    std::filesystem::create_directories(folder);
    std::ofstream(folder / "f.c") << program;
    const std::string command = "cd '" + folder.string() + "' && '" RATMAX_C_COMPILER "' " + flags +
                                " -pedantic -O2 -Wall -Wextra -Werror f.c -o f -lm && ./f > out";
    REQUIRE(std::system(command.c_str()) == 0);
    return std::ifstream(folder / "out");
}

} // namespace testing
