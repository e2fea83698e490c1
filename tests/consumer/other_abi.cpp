// Built with another layout of std::string than the library's. It must work, or fail to link.
#include <ratmax/minimax.hpp>

int main() try {
    const std::vector<double> x{0, 1, 2};
    return std::abs(ratmax::minimax(x, x, 0).error - 1) < 1e-6 ? 0 : 1;
} catch (const std::exception&) {
    return 1;
}
