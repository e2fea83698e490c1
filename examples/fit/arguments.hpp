// The command line's arguments.
#pragma once

#include "request.hpp"

namespace fit {

struct Arguments {
    std::string file;
    std::string picture;
    std::string certificate;
    std::string saved;
    std::string first_for_fitting; ///< an argument that a saved fit has no use for, if one was given
    bool json = false;
    bool hertz = false;
    Request request;
};

enum class Parsed { to_run, help, mistaken };

/// Prints the help, or what is wrong.
Parsed parse(int argc, char** argv, Arguments& arguments);

} // namespace fit
