"""Times the peers on the tables that the benchmark exports."""

import logging
import subprocess
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import skrf
from scipy.interpolate import AAA
from skrf.vectorFitting import VectorFitting

REPETITIONS = 3


@dataclass
class Timing:
    milliseconds: float
    error: float


def name_of(table: Path) -> str:
    """GROUP/NAME, from GROUP-NAME-DEGREE.csv."""
    return "/".join(table.stem.split("-")[:2])


def load(table: Path) -> tuple[Any, Any, int]:
    """The points, the values (a column a function) and the degree."""
    numbers = np.loadtxt(table, delimiter=",")
    columns = numbers[:, 0::2] + 1j * numbers[:, 1::2] if numbers[:, 1::2].any() else numbers[:, 0::2]
    return columns[:, 0].copy(), columns[:, 1:].copy(), int(table.stem.split("-")[2])


def least_time(work: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(REPETITIONS):
            start = time.process_time()
            result = work()
            times.append(time.process_time() - start)
    return 1000 * min(times), result


def chebfun(folder: Path, tables: list[Path]) -> dict[str, Timing]:
    script = Path(__file__).with_name("time_chebfun.m")
    output = subprocess.run(["octave", "-q", script, folder, *tables], capture_output=True, text=True, check=True)
    rows = (line.split("\t") for line in output.stdout.splitlines())
    return {name_of(Path(file)): Timing(1000 * float(seconds), float(error)) for file, seconds, error in rows}


def scipy_aaa(table: Path) -> Timing:
    z, f, degree = load(table)
    milliseconds, r = least_time(lambda: AAA(z, f[:, 0], rtol=0, max_terms=degree + 1, clean_up=False))
    return Timing(milliseconds, float(np.abs(f[:, 0] - r(z)).max()))


def fitter_for(s: Any, f: Any) -> Any:
    ports = round(f.shape[1] ** 0.5)
    frequency = skrf.Frequency.from_f(s.imag / (2 * np.pi), unit="hz")
    logging.disable(logging.WARNING)
    return VectorFitting(skrf.Network(frequency=frequency, s=f.reshape(-1, ports, ports)))


def error_of(fitter: Any, s: Any, f: Any) -> float:
    ports = range(fitter.network.nports)
    model = np.array([fitter.get_model_response(i, j, s.imag / (2 * np.pi)) for i in ports for j in ports]).T
    return float(np.linalg.norm(f - model, axis=1).max())


def vector_fitting(table: Path) -> Timing:
    s, f, degree = load(table)
    fitter = fitter_for(s, f)
    milliseconds, _ = least_time(
        lambda: fitter.vector_fit(n_poles_real=0, n_poles_cmplx=degree // 2, init_pole_spacing="log")
    )
    return Timing(milliseconds, error_of(fitter, s, f))


def fit_at(fitter: Any, degree: int) -> Any:
    fitter.vector_fit(n_poles_real=2 + degree % 2, n_poles_cmplx=degree // 2 - 1)
    return fitter


def fit_network(s: Any, f: Any, degree: int) -> Any:
    return fit_at(fitter_for(s, f), degree)


def enforced(table: Path) -> tuple[float, Timing]:
    """The error of the fit, then the time and the error with its passivity enforcement."""
    s, f, degree = load(table)

    def both() -> Any:
        fitter = fit_network(s, f, degree)
        fitter.passivity_enforce()
        return fitter

    milliseconds, fitter = least_time(both)
    return error_of(least_time(lambda: fit_network(s, f, degree))[1], s, f), Timing(
        milliseconds, error_of(fitter, s, f)
    )


def held_out(table: Path) -> Timing:
    """Fitted on every other sample, with the error on the rest."""
    s, f, degree = load(table)
    milliseconds, fitter = least_time(lambda: fit_network(s[::2], f[::2], degree))
    return Timing(milliseconds, error_of(fitter, s[1::2], f[1::2]))


def sollya_remez(formula: str, degree: int, interval: str) -> Timing:
    """At Sollya's default precision and quality, by its own clock."""
    fit = f"print(time(p = remez({formula}, {degree}, {interval})));"
    script = f"verbosity = 0!; {fit * REPETITIONS} print(dirtyinfnorm(p - ({formula}), {interval})); quit;"
    output = subprocess.run(["sollya"], input=script, capture_output=True, text=True, check=True)
    *seconds, error = map(float, output.stdout.split())
    return Timing(1000 * min(seconds), error)
