// Calls that must not compile. check.cmake asks that each gets the error named beside it, and that there is no other.
#include <ratmax/ratmax.hpp>

#include <list>

void mistakes() {
    const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(9, 0, 1);
    const Eigen::MatrixXd two = Eigen::MatrixXd::Ones(9, 2);
    const double plain[3] = {1, 2, 3};
    const auto f = [](double at) { return at; };
    const ratmax::Interval unit{0, 1};
    const ratmax::Options options;
    ratmax::minimax(x, x, 1e-9);                                            // write ratmax::TargetError
    ratmax::minimax(f, {0.0, 1.0}, 3);                                      // write ratmax::Interval
    ratmax::minimax(f, {0, 1.0}, {3, 2}, ratmax::relative);                 // write ratmax::Interval
    ratmax::minimax(x, x, 3, options, x);                                   // options come last
    ratmax::minimax(f, unit, 3, options, ratmax::relative);                 // options come last
    ratmax::minimax_columns(two, x, 3, options, x);                         // options come last
    ratmax::minimax(plain, plain, 1);                                       // wrap a C array
    ratmax::minimax(plain, x, 1);                                           // wrap a C array
    ratmax::minimax(f, std::list<double>{1, 2}, 1);                         // copy any other container
    ratmax::minimax(x, f, 1);                                               // Z, the second argument
    ratmax::minimax(f, ratmax::Circle{0, 1}, 3);                            // let it take auto
    ratmax::minimax(x, Eigen::VectorXcd(9), 3, [](double) { return 1.0; }); // let it take auto
    ratmax::minimax(x, unit, 3);                                            // f and W are callables
    ratmax::minimax([](double) {}, x, 3);                                   // return one number
    ratmax::minimax(std::vector<std::vector<double>>(), x, 3);              // give minimax_columns an Eigen matrix
    ratmax::minimax_columns(std::vector<double>(), x, 3);                   // F is an Eigen matrix
    ratmax::least_squares(f, unit, 3);                                      // least_squares takes samples
    ratmax::least_squares(x, x, 3, options, x);                             // options come last
    ratmax::aaa(x, x, 3);                                                   // aaa takes AaaOptions
}
