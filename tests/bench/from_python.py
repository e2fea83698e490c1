"""Times the Python package beside SciPy's AAA and scikit-rf's vector fitting, and prints the tables of the manual.

usage: from_python.py [FILE.sNp...]
"""

import contextlib
import io
import sys
import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import ratmax
import skrf
from scipy.interpolate import AAA
from skrf.vectorFitting import VectorFitting

LINE = np.linspace(-1, 1, 2000)
CIRCLE = np.exp(2j * np.pi * np.arange(1000) / 1000)
PROBLEMS = {
    "exp x": (np.exp(LINE), LINE, 4),
    "abs x": (np.abs(LINE), LINE, 12),
    "tan 2 pi z": (np.tan(2 * np.pi * CIRCLE), CIRCLE, 12),
    "sqrt(1 + z / 1.001)": (np.sqrt(1 + CIRCLE / 1.001), CIRCLE, 10),
}


def timed(call: Callable[[], Any], repeats: int = 5) -> tuple[Any, float]:
    return call(), min(timeit.repeat(call, timer=time.process_time, number=1, repeat=repeats))


def print_functions() -> None:
    print("| function | degree | SciPy, ms | error | `aaa`, ms | error | `minimax`, ms | error |")
    for name, (f, z, degree) in PROBLEMS.items():
        cells = [name, str(degree)]
        for call in (
            partial(AAA, z, f, rtol=0, max_terms=degree + 1),
            partial(ratmax.aaa, f, z, tolerance=0, max_degree=degree),
            partial(ratmax.minimax, f, z, degree),
        ):
            fit, seconds = timed(call)
            cells += [f"{1e3 * seconds:.2f}", f"{np.abs(fit(z) - f).max():.2e}"]
        print("| " + " | ".join(cells) + " |")


def by_scikit_rf(network: Any) -> Any:
    fitter = VectorFitting(network)
    with contextlib.redirect_stdout(io.StringIO()):
        fitter.auto_fit()
        if not fitter.is_passive():
            fitter.passivity_enforce()
    return fitter


def print_network(file: str) -> None:
    network = skrf.Network(file)
    s, ports = 2j * np.pi * network.f, range(network.nports)
    fitter, their_time = timed(partial(by_scikit_rf, network), 1)
    theirs = np.array([[fitter.get_model_response(i, j, network.f) for j in ports] for i in ports]).transpose(2, 0, 1)
    options: dict[str, Any] = {"real_coefficients": True, "resolved": True, "max_gain": 1, "max_degree": 1000}
    fit, our_time = timed(partial(ratmax.least_squares, network.s, s, "auto", **options), 1)
    cells = [network.name]
    for values, seconds, is_passive in (
        (theirs, their_time, fitter.is_passive()),
        (fit(s), our_time, fit.peak_gain()[0] <= 1),
    ):
        cells += [
            f"{seconds:.2f}",
            f"{np.sqrt(np.mean(np.abs(values - network.s) ** 2)):.1e}",
            "yes" if is_passive else "no",
        ]
    print("| " + " | ".join(cells) + " |")


def print_overhead() -> None:
    """A whole fit of next to no data takes at least as long as the call's overhead."""
    x = np.array([0.0, 1.0])
    fit = ratmax.minimax(x, x, 0)
    calls = {
        "minimax": lambda: ratmax.minimax(x, x, 0, tolerance=1e-3).error,
        "aaa": lambda: ratmax.aaa(x, x),
        "fit(x)": lambda: fit(0.5),
    }
    for name, call in calls.items():
        print(f"{name}: {min(timeit.repeat(call, number=1000, repeat=5)) * 1e3:.1f} microseconds")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_functions()
    print("| network | scikit-rf, s | RMS error | passive | ratmax, s | RMS error | passive |")
    for given in sys.argv[1:]:
        print_network(given)
    print_overhead()
