// The iterate of a descent on a frequency response, as coefficients in an EvenOddBasis.
#pragma once

#include <ratmax/detail/descent/newton_step.hpp>

#include <optional>

namespace ratmax::detail {

template <class Real> class StructuredIterate : public Iterate<std::complex<Real>> {
public:
    using Complex = std::complex<Real>;

    StructuredIterate(const Problem<Complex>& problem, const Fit<Complex>& start, const Vector<Real>& masses)
        : problem_(problem) {
        set(start, masses);
    }

    [[nodiscard]] Fit<Complex> fit() const override { return on_->fit_of(now_.coefficients); }
    [[nodiscard]] const Vector<Real>& errors() const override { return now_.errors; }

    /// A breakdown is what shows that this basis needs it.
    bool mend_support(const Vector<Real>& masses, bool insist) override {
        if (insist) set(fit(), masses);
        return insist;
    }

    const QuadraticModel<Real>* model(const Real& level, const Vector<Real>& masses, double power,
                                      double& damping) override {
        return newton_.emplace(*on_, now_.sums, now_.errors, level, masses, power).factor(damping) ? &*newton_
                                                                                                   : nullptr;
    }

    void aim(const Matrix<Real>& change) override {
        direction_ = {change, on_->basis.sums(change, *problem_.meter), {}};
    }

    const Vector<Real>& try_length(const Real& length) override {
        trial_ = now_;
        add_multiple(trial_.coefficients, length, direction_.coefficients);
        add_multiple(trial_.sums, length, direction_.sums);
        return trial_.errors = on_->errors(trial_.sums);
    }

    [[nodiscard]] Fit<Complex> trial() const override { return on_->fit_of(trial_.coefficients); }
    void move_to_trial() override { now_ = std::move(trial_); }

private:
    struct Point {
        Matrix<Real> coefficients, sums;
        Vector<Real> errors;
    };

    void set(const Fit<Complex>& to, Vector<Real> masses) {
        for (Real& mass : masses) mass += NewtonStep<Real>::padding / Real(masses.size());
        on_.emplace(problem_, times_power(inverse_denominator_logs(problem_.z, to), logs_of(masses), one_half),
                    to.degree);
        now_.coefficients = on_->coefficients_of(to);
        now_.sums = on_->basis.sums(now_.coefficients, *problem_.meter);
        now_.errors = on_->errors(now_.sums);
    }

    const Problem<Complex>& problem_;
    std::optional<StructuredProblem<Real>> on_;
    std::optional<NewtonStep<Real>> newton_;
    Point now_, direction_, trial_;
};

} // namespace ratmax::detail
