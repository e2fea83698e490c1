"""Fits impedances and admittances with the command-line tool, and prints the table of the manual.

usage: impedances.py TOOL FOLDER_OF_TABLES FOLDER_OF_NETWORKS
The times include starting the tool and reading the file.
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from automatic import complex_numbers, response_of, run_tool

TABLES = {"power_plane.csv": 15, "battery.csv": 9, "gold.csv": 7}
NETWORKS = {
    "ring_slot.s2p": 7,
    "ring_slot_measured.s1p": 10,
    "diff_dut.s4p": 40,
    "agilent.s4p": 54,
    "backplane_short.s4p": 160,
    "backplane_long.s4p": 250,
}
REPEATS = 3


def is_positive_real(fit: dict[str, Any]) -> bool:
    """By a sweep through the band, across each pole, and to far beyond both."""
    poles = complex_numbers(fit["poles"]) / (2 * np.pi)
    top = np.abs(complex_numbers(fit["support_points"])).max() / (2 * np.pi)
    across = (np.abs(poles.imag)[:, None] + poles.real[:, None] * np.linspace(-4, 4, 33)).ravel()
    values = response_of(fit, np.concatenate([np.linspace(0, 2 * top, 4001), top * np.logspace(-12, 5, 4001), across]))
    return bool((poles.real < 0).all() and np.linalg.eigvalsh(values + values.conj().transpose(0, 2, 1)).min() >= 0)


def print_row(tool: Path, file: Path, degree: int, *flags: str) -> None:
    cells = [file.name, str(degree)]
    for constraint in ("--passive", "--stable"):
        runs = [run_tool(tool, file, "--degree", str(degree), constraint, *flags) for _ in range(REPEATS)]
        fit = runs[0][0]
        cells += [f"{fit['error']:.3g}", f"{min(run[1] for run in runs):.3f}", "yes" if is_positive_real(fit) else "no"]
    print("| " + " | ".join(cells) + " |")


def times_s(file: Path, folder: Path) -> Path:
    hertz, real, imaginary = np.loadtxt(file, delimiter=",", skiprows=1, unpack=True)
    values = 2j * np.pi * hertz * (real + 1j * imaginary)
    np.savetxt(folder / file.name, np.column_stack([hertz, values.real, values.imag]), delimiter=",")
    return folder / file.name


def main() -> None:
    parser = argparse.ArgumentParser()
    for name in ("tool", "tables", "networks"):
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    print("| data | degree | error, passive | s | positive real | error, stable | s | positive real |")
    with tempfile.TemporaryDirectory() as scratch:
        for name, degree in TABLES.items():
            file = arguments.tables / name
            file = times_s(file, Path(scratch)) if name == "gold.csv" else file
            print_row(arguments.tool, file, degree, "--hz", "--parameters", "z", "--relative")
    for name, degree in NETWORKS.items():
        print_row(arguments.tool, arguments.networks / name, degree, "--parameters", "y")


if __name__ == "__main__":
    main()
