#include <ratmax/minimax.hpp>

int main() try {
    const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(1001, -1, 1);
    const auto fit = ratmax::minimax(x.exp(), x, 3);
    return fit.status == ratmax::Status::best && std::abs(fit.error - 1.5507e-7) < 1e-10 ? 0 : 1;
} catch (const std::exception&) {
    return 1;
}
