"""Runs the command-line tool with --degree auto beside scikit-rf's auto_fit, and prints the tables of the manual.

usage: automatic.py TOOL SCIKIT_RF_CHECKOUT [FOLDER_OF_NETWORKS]
Both times include reading the file, and the tool's includes starting it.
"""

import argparse
import contextlib
import json
import logging
import resource
import signal
import subprocess
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import skrf
from skrf.vectorFitting import VectorFitting

FEWEST_SAMPLES = 40
MOST_PEER_SECONDS = 30
MARGIN = 1.25
ACCURATE_ENOUGH = 1e-3
CLEARLY_LESS = 0.5
TIMED = ["agilent.s4p", "diff_dut.s4p", "ring_slot_noisy.s2p", "backplane_short.s4p", "backplane_long.s4p"]


@dataclass
class Outcome:
    poles: int
    rms: float
    seconds: float


def sample_networks(checkout: Path) -> Iterator[tuple[str, Any]]:
    """The first, the middle and the last of each folder's distinct networks."""
    folders: dict[Path, list[tuple[str, Any]]] = defaultdict(list)
    seen = set()
    for file in sorted(checkout.rglob("*.[sS][0-9]*[pP]")):
        try:
            network = skrf.Network(str(file))
        except (ValueError, IndexError, NotImplementedError):
            continue
        content = network.s.round(6).tobytes()
        if len(network.f) >= FEWEST_SAMPLES and network.s.any() and content not in seen:
            seen.add(content)
            folders[file.parent].append((file.name, network))
    for networks in folders.values():
        yield from (networks[k] for k in sorted({0, len(networks) // 2, len(networks) - 1}))


def run_tool(tool: Path, file: Path, *arguments: str) -> tuple[dict[str, Any], float]:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    output = subprocess.check_output([tool, file, "--json", *arguments], stderr=subprocess.PIPE)
    return json.loads(output), spent() - before


def complex_numbers(pairs: Any) -> Any:
    return np.array(pairs, dtype=float).view(complex)[..., 0]


def response_of(fit: dict[str, Any], hertz: Any) -> Any:
    """A matrix for each frequency."""
    gaps = 2j * np.pi * hertz[:, None] - complex_numbers(fit["support_points"])
    is_support = np.abs(gaps) <= 1e-15 * 2 * np.pi * np.abs(hertz[:, None])
    cauchy = np.where(is_support.any(axis=1, keepdims=True), is_support, 1 / np.where(is_support, 1, gaps))
    numerators = np.atleast_2d(complex_numbers(fit["numerator_weights"]))
    values = cauchy @ numerators.T / (cauchy @ complex_numbers(fit["denominator_weights"]))[:, None]
    ports = round(fit["functions"] ** 0.5)
    return values.reshape(-1, ports, ports)


def rms_of(errors: Any) -> float:
    return float(np.sqrt(np.mean(np.abs(errors) ** 2)))


def is_passive(fit: dict[str, Any], band: Any) -> bool:
    """By a sweep through the band, across each pole, and to far beyond both."""
    poles = complex_numbers(fit["poles"]) / (2 * np.pi) if fit["poles"] else np.zeros(0)
    across = (np.abs(poles.imag)[:, None] + poles.real[:, None] * np.linspace(-4, 4, 33)).ravel()
    hertz = np.concatenate([np.linspace(0, 2 * band[-1], 4001), band[-1] * np.logspace(-6, 6, 2001), np.abs(across)])
    gains = np.linalg.norm(response_of(fit, hertz), 2, axis=(1, 2))
    return bool((poles.real < 0).all() and gains.max() <= 1 + 1e-9)


def auto_fit(file: Path, whole: Any) -> tuple[Outcome, float] | None:
    """With the time that includes its passivity enforcement. None if the fit itself takes too long."""

    def give_up(*_: Any) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(MOST_PEER_SECONDS)
    try:
        start = time.process_time()
        fitter = VectorFitting(skrf.Network(str(file)))
        fitter.auto_fit()
        seconds = time.process_time() - start
        ports = range(whole.nports)
        model = np.array([[fitter.get_model_response(i, j, whole.f) for j in ports] for i in ports])
        outcome = Outcome(fitter.get_model_order(fitter.poles), rms_of(model.transpose(2, 0, 1) - whole.s), seconds)
        start = time.process_time()
        with contextlib.suppress(TimeoutError, np.linalg.LinAlgError):
            fitter.passivity_enforce()
        return outcome, seconds + time.process_time() - start
    except TimeoutError:
        return None
    finally:
        signal.alarm(0)


def compare(tool: Path, checkout: Path, scratch: Path) -> None:
    as_good, passive, ratios, passive_ratios = [], [], [], []
    print("| network | poles | RMS error | s | passive, s | auto_fit's poles | its error | s | enforced, s |")
    for name, whole in sample_networks(checkout):
        half = skrf.Network(frequency=whole.frequency[::2], s=whole.s[::2])
        half.write_touchstone(str(scratch / "half"), form="ri")
        file = scratch / f"half.s{whole.nports}p"
        fit, seconds = run_tool(tool, file, "--degree", "auto", "--least-squares")
        ours = Outcome(len(fit["poles"]), rms_of(response_of(fit, whole.f) - whole.s), seconds)
        fit, passive_seconds = run_tool(tool, file, "--degree", "auto", "--least-squares", "--passive")
        passive.append(is_passive(fit, whole.f))
        beside = ""
        if found := auto_fit(file, whole):
            peer, enforced_seconds = found
            is_accurate = ours.rms <= MARGIN * max(peer.rms, ACCURATE_ENOUGH * np.abs(whole.s).max())
            as_good.append(is_accurate and (ours.poles <= MARGIN * peer.poles or ours.rms < CLEARLY_LESS * peer.rms))
            ratios.append(peer.seconds / seconds)
            passive_ratios.append(enforced_seconds / passive_seconds)
            beside = f"{peer.poles} | {peer.rms:.2g} | {peer.seconds:.3f} | {enforced_seconds:.3f} |"
            beside += "" if as_good[-1] else " worse"
        print(f"| {name} | {ours.poles} | {ours.rms:.2g} | {seconds:.3f} | {passive_seconds:.3f} | {beside}")
    print(f"As good on {sum(as_good)} of {len(as_good)}, and {geometric_mean(ratios):.1f}x as fast.")
    print(f"Passive on {sum(passive)} of {len(passive)}, and {geometric_mean(passive_ratios):.1f}x as fast.")


def print_costs(tool: Path, folder: Path) -> None:
    print("| network | objective | degree | RMS error | s | s at that degree |")
    for name in TIMED:
        for objective, flags in (("minimax", ["--passive"]), ("least squares", ["--passive", "--least-squares"])):
            fit, seconds = run_tool(tool, folder / name, "--degree", "auto", *flags)
            degree = str(fit["degree"][1])
            fixed = run_tool(tool, folder / name, "--degree", degree, *flags)[1]
            print(f"| {name} | {objective} | {degree} | {fit['rms_error']:.1e} | {seconds:.2f} | {fixed:.2f} |")
    fit = run_tool(tool, folder / "ring_slot_outliers.s2p", "--degree", "auto", "--least-squares", "--outliers")[0]
    ring = skrf.Network(str(folder / "ring_slot.s2p"))
    print(f"Outliers {fit['outliers']}, RMS {rms_of(response_of(fit, ring.f) - 0.97 * ring.s):.2e} from the truth.")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("tool", type=Path, help="the program that examples/run builds")
    parser.add_argument("checkout", type=Path, help="scikit-rf's repository")
    parser.add_argument("networks", type=Path, nargs="?", help="a folder with the files in TIMED, and the ring slots")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        compare(arguments.tool, arguments.checkout, Path(scratch))
    if arguments.networks:
        print_costs(arguments.tool, arguments.networks)


if __name__ == "__main__":
    main()
