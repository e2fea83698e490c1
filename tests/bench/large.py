"""Times the command-line tool on large networks, beside scikit-rf's fit. Both times include reading the file."""

import json
import subprocess
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import peers
import skrf
from skrf.vectorFitting import VectorFitting

MOST_ITERATIONS = 15
COMPARED = [
    ("backplane_short.s4p", 160),
    ("backplane_long.s4p", 250),
    *((f"bus.s{ports}p", degree) for degree in (20, 30, 40) for ports in (8, 16, 32, 64)),
]
# scikit-rf would take many minutes for each of these.
NOT_COMPARED = [("backplane_short_60.s4p", 350), ("backplane_long_60.s4p", 550)]


@dataclass
class Run:
    seconds: float
    megabytes: float
    fit: dict[str, Any]


def run_tool(tool: Path, file: Path, degree: int) -> Run:
    with tempfile.NamedTemporaryFile("r") as usage:
        timed: list[str | Path] = ["time", "-f", "%U %S %M", "-o", usage.name, tool, file]
        output = subprocess.check_output(
            [*timed, "--degree", str(degree), "--passive", "--json"], stderr=subprocess.PIPE
        )
        user, system, kilobytes = map(float, usage.read().split())
    return Run(user + system, kilobytes * 1024 / 1e6, json.loads(output))


def vector_fit(file: Path, degree: int) -> peers.Timing:
    start = time.process_time()
    fitter = VectorFitting(skrf.Network(str(file)))
    fitter.max_iterations = MOST_ITERATIONS
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        peers.fit_at(fitter, degree)
    milliseconds = 1000 * (time.process_time() - start)
    s = 2j * np.pi * fitter.network.f
    return peers.Timing(milliseconds, peers.error_of(fitter, s, fitter.network.s.reshape(s.size, -1)))


def rows(tool: Path, folder: Path) -> Iterator[str]:
    """For the files that the folder has."""
    for name, degree in COMPARED + NOT_COMPARED:
        if not (folder / name).exists():
            continue
        compared = (name, degree) in COMPARED
        runs = [run_tool(tool, folder / name, degree) for _ in range(peers.REPETITIONS if compared else 1)]
        ours = min(runs, key=lambda run: run.seconds)
        error = ours.fit["error"]
        gap = 1 - ours.fit["lower_bound"] / error
        beside = " | | "
        if compared:
            other = vector_fit(folder / name, degree)
            seconds = other.milliseconds / 1000
            beside = f"{seconds:.1f} | {other.error:.3g} | {seconds / ours.seconds:.0f}"
        yield f"{name} | {degree} | {ours.seconds:.2f} | {ours.megabytes:.0f} | {error:.5g} | {gap:.1%} | {beside}"
