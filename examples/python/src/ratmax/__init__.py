"""Rational minimax approximation, with a proof of how close to the best it is.

    fit = ratmax.minimax(np.abs(x), x, 8)
    print(fit.error, fit.lower_bound, fit.status, fit(0.5))

Options are keywords with the names that they have in C++. Bad input raises ValueError.
"""

import inspect
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import Degree, Function, Weights
from ._core import Step
from ._results import Fit, Reduced, StateSpace, StieltjesSum

__all__ = [
    "Fit",
    "Reduced",
    "StateSpace",
    "Step",
    "StieltjesSum",
    "aaa",
    "least_squares",
    "minimax",
    "reduce",
    "stieltjes",
]
__version__ = ".".join(map(str, _core.VERSION))


def minimax(
    F: ArrayLike | Function,
    Z: ArrayLike,
    degree: Degree = None,
    *,
    error: float | None = None,
    weights: Weights = None,
    **options: Any,
) -> Fit:
    """The rational function r that minimises max(weights * |F - r(Z)|).

    F        the values at the points Z, or a function. Each value is a number, a vector or a matrix, so that F may
             have the shape (samples, outputs, inputs). All entries get the same poles.
    Z        the points. If F is a function, it may be an interval (a, b), or a list of intervals.
    degree   n, a pair (m, n), or "auto" to choose it from the data.
    error    in place of a degree, asks for the lowest that reaches this error.
    weights  one for each point, a function, or "relative".
    """
    _arguments.check_names(options, _core.OPTIONS)
    goal = _arguments.goal_from(degree, error)
    if callable(F) and (ends := _arguments.intervals_in(Z)):
        return _on_intervals(F, ends, goal, weights, options)
    return _on_samples(F, Z, goal, weights, options, least_squares=False)


def least_squares(
    F: ArrayLike | Function,
    Z: ArrayLike,
    degree: Degree = None,
    *,
    error: float | None = None,
    weights: Weights = None,
    **options: Any,
) -> Fit:
    """As minimax on samples, but r is a local minimum of the RMS error. It is the better estimate on noisy data."""
    _arguments.check_names(options, _core.OPTIONS)
    return _on_samples(F, Z, _arguments.goal_from(degree, error), weights, options, least_squares=True)


def aaa(F: ArrayLike | Function, Z: ArrayLike, **options: Any) -> Fit:
    """The AAA approximation of one function, which interpolates at greedily chosen samples. It has no bounds."""
    _arguments.check_names(options, _core.AAA_OPTIONS)
    values, points = _arguments.one_function(F, Z, "aaa")
    return Fit(_kind_for(values).by_aaa(values, _arguments.flat(points, values), options))


def reduce(fit: Fit, states: Degree = None, *, error: float | None = None, **options: Any) -> Reduced:
    """The model with at most so many states that has the least largest error on a stable fit's samples.

    With "auto", it has the fewest within a tenth of the fit's error, and with `error` the fewest that reach that.
    It keeps the fit's margin of stability, its gain limit or positive realness, and its exact values.
    """
    _arguments.check_names(options, _core.MODAL_OPTIONS)
    if not isinstance(fit, Fit):
        _arguments.refuse(f"fit is a {type(fit).__name__}", "give the result of minimax or least_squares")
    fields = _core.reduce(fit._compiled, _arguments.goal_from(states, error, "states"), options)
    return Reduced(StateSpace(**fields.pop("model"), shape=fit.shape), **fields)


def stieltjes(
    F: ArrayLike | Function,
    Z: ArrayLike,
    degree: Degree = None,
    interval: ArrayLike = (-np.inf, np.inf),
    *,
    error: float | None = None,
    weights: Weights = None,
    **options: Any,
) -> StieltjesSum:
    """The best sum of fractions with real poles in the interval, and positive residues.

    The other arguments are as for minimax on samples. Degree n allows n poles and a constant.
    The degree (n - 1, n) allows no constant.
    """
    _arguments.check_names(options, _core.MODAL_OPTIONS)
    goal = _arguments.goal_from(degree, error)
    ends = _arguments.real_numbers(interval, "interval")
    if ends.shape != (2,):
        _arguments.refuse(f"interval is {interval!r}", "give its two ends, as in (-np.inf, 0)")
    values, points = _arguments.one_function(F, Z, "stieltjes")
    given = _arguments.weights_for(weights, points)
    return StieltjesSum(**_core.stieltjes(values, _arguments.flat(points, values), goal, ends.tolist(), given, options))


def _kind_for(values: _arguments.Array) -> "type[_core._Fit]":
    return _core.ComplexFit if values.dtype.kind == "c" else _core.RealFit


def _on_samples(
    F: ArrayLike | Function,
    Z: ArrayLike,
    goal: _arguments.Goal,
    weights: Weights,
    options: dict[str, Any],
    least_squares: bool,
) -> Fit:
    values, points, shape = _arguments.table(F, Z)
    if len(shape) == 2 and options.setdefault("inputs", shape[1]) != shape[1]:
        _arguments.refuse(f"inputs is {options['inputs']}, and each value has the shape {shape}", "leave it out")
    given = _arguments.weights_for(weights, points)
    compiled = _kind_for(values).on_samples(
        values, _arguments.flat(points, values), goal, given, options, least_squares
    )
    return Fit(compiled, shape)


class _ComplexValueError(Exception):
    """A function that was taken for real is not."""


def _on_intervals(
    F: Function, ends: list[list[float]], goal: _arguments.Goal, weights: Weights, options: dict[str, Any]
) -> Fit:
    function = _arguments.Pointwise(F)

    def value(x: float) -> complex:
        return _arguments.one_number(function(x), "F")

    def real_value(x: float) -> complex:
        if isinstance(number := value(x), complex):
            raise _ComplexValueError
        return number

    given = _arguments.weight_function(weights)
    # The solver tries the ends themselves, where a function may be undefined.
    with np.errstate(all="ignore"):
        try:
            return Fit(_core.RealFit.on_intervals(real_value, ends, goal, given, options))
        except _ComplexValueError:
            pass
        return Fit(_core.ComplexFit.on_intervals(value, ends, goal, given, options))


# Pickles name these classes, so they must not depend on a private module.
for _result in (Fit, Reduced, StateSpace, StieltjesSum):
    _result.__module__ = __name__

for _function, _defaults in (
    (minimax, _core.OPTIONS),
    (least_squares, _core.OPTIONS),
    (aaa, _core.AAA_OPTIONS),
    (reduce, _core.MODAL_OPTIONS),
    (stieltjes, _core.MODAL_OPTIONS),
):
    _listed = "".join(f"\n    {name}={default!r}" for name, default in _defaults.items())
    _function.__doc__ = f"{inspect.getdoc(_function)}\n\nThe options, and their defaults:{_listed}"
