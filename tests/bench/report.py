"""Runs the benchmark and its peers on one core, and prints the tables of docs/performance.md. Started by ./run."""

import argparse
import json
import os
import resource
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import large
import peers

Runs = dict[str, dict[str, Any]]
SOLVER = """#include <ratmax/minimax.hpp>
double f(const Eigen::VectorXcd& F, const Eigen::VectorXcd& Z) { return ratmax::minimax(F, Z, 5).error; }"""
SVD = """#include <Eigen/SVD>
double f(const Eigen::MatrixXcd& A) { return Eigen::JacobiSVD<Eigen::MatrixXcd>(A).singularValues()[0]; }"""
# Operations for each point and support point in detail/numerics/kernels.hpp, a shared division counted as one.
OPERATIONS = {"real": 7, "complex": 25}
ENTRIES = 21e6
POLYNOMIALS = {"exp": ("exp(x)", "[-1;1]"), "log": ("log(x)", "[0.5;1]"), "sin_exp": ("sin(exp(x))", "[-1;1]")}


def run_bench(program: Path, pattern: str, times: int, *arguments: Path) -> tuple[Runs, float]:
    """The fastest repetition of each benchmark, and the megabytes of the whole process."""
    flags = [f"--benchmark_filter={pattern}", "--benchmark_format=json", f"--benchmark_repetitions={times}"]
    # Repetitions far apart in time, so that a slow spell of the machine does not hit them all.
    flags.append("--benchmark_enable_random_interleaving=true")
    with tempfile.NamedTemporaryFile("r") as peak:
        command: list[str | Path] = ["time", "-f", "%M", "-o", peak.name, program, *flags]
        output = subprocess.check_output([*command, "--benchmark_min_time=0.015", *arguments])
        megabytes = float(peak.read()) * 1024 / 1e6
    repetitions = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
    return {run["name"]: run for run in sorted(repetitions, key=lambda run: -run["cpu_time"])}, megabytes


def run_all(program: Path, folders: list[Path]) -> Runs:
    return run_bench(program, "-^(long|stage|kinks)/", 5, *folders)[0] | run_bench(program, "^long/", 2)[0]


def wide_rows(build: Path) -> list[str]:
    output = subprocess.check_output([build / "tests/bench/wide"], text=True)
    rows = (line.split("\t") for line in output.splitlines())
    return [f"{name} | {float(seconds):.1f} | {error}, {status}" for name, seconds, error, status in rows]


def compile_seconds(source: str, flags: list[str]) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    command = [os.environ.get("CXX", "c++"), "-std=c++17", "-O2", *flags, "-x", "c++", "-c", "-", "-o", os.devnull]
    subprocess.run(command, input=source, text=True, check=True)
    return spent() - before


def print_table(header: str, rows: Iterable[str]) -> None:
    print(f"| {header} |\n|{'---|' * (header.count('|') + 1)}", *(f"| {row} |" for row in rows), "", sep="\n")


def under(runs: Runs, prefix: str) -> Runs:
    return {name.removeprefix(prefix): run for name, run in runs.items() if name.startswith(prefix)}


def gap_of(run: dict[str, Any]) -> str:
    return "certified" if run["certified"] else f"{1 - run['bound'] / run['error']:.2%}"


def beside(ours: Runs, theirs: dict[str, peers.Timing], peer: str) -> None:
    print_table(
        f"problem | ms | error | {peer}, ms | its error | ratio",
        (
            f"{name} | {ours[name]['cpu_time']:.2f} | {ours[name]['error']:.5g} | {other.milliseconds:.1f} | "
            f"{other.error:.5g} | {other.milliseconds / ours[name]['cpu_time']:.1f}"
            for name, other in theirs.items()
        ),
    )


def speed_up(ours: Runs, theirs: dict[str, peers.Timing], groups: tuple[str, ...]) -> str:
    ratios = [t.milliseconds / ours[name]["cpu_time"] for name, t in theirs.items() if name.startswith(groups)]
    return f"{geometric_mean(ratios):.1f}x, least {min(ratios):.2g}x"


def headline(runs: Runs, chebfun: dict[str, peers.Timing], scipy: dict[str, peers.Timing]) -> dict[str, str]:
    def ratio(name: str, other: str) -> str:
        return f"{runs[name]['cpu_time'] / runs[other]['cpu_time']:.1f}x"

    def cost(name: str, other: str) -> str:
        return f"{ratio(name, other)} the time, {runs[name]['cpu_time'] / 1000:.2f} s"

    fits = under(runs, "minimax/")
    rows = {
        "minimax, the paper's problems | Chebfun's aaa": speed_up(fits, chebfun, ("paper",)),
        "minimax, the hard and further problems | Chebfun's aaa": speed_up(fits, chebfun, ("hard", "further")),
        "aaa, the paper's problems | SciPy's AAA": speed_up(under(runs, "aaa/"), scipy, ("paper",)),
        "minimax, a million samples | itself at 100,000": cost("samples/1000000", "samples/100000"),
        "minimax, degree 200 | itself at degree 100": cost("long/effort_1/200", "long/effort_1/100"),
        "minimax, degree 200, one descent | itself at degree 100": cost("long/effort_0/200", "long/effort_0/100"),
        "minimax_columns, 400 columns | itself at 100": cost("long/ports/20", "long/ports/10"),
        "TargetError, sin 100x | the fit at its degree": cost("target/sin", "at_its_degree/sin"),
        "TargetError, exp(100ix) | the fit at its degree": cost("target/exp", "at_its_degree/exp"),
    }
    for name, run in sorted(under(runs, "long/missed/").items()):
        rows[f"TargetError out of reach, {name} | "] = f"{run['cpu_time'] / 1000:.3f} s"
    if under(fits, "response/"):
        rows["minimax, responses of one column | Chebfun's aaa"] = speed_up(fits, chebfun, ("response",))
    for kind, peer in (("qr", "HouseholderQR"), ("cholesky", "LLT")):
        ratios = (ratio(f"algebra/{kind}/eigen/{terms}", f"algebra/{kind}/ratmax/{terms}") for terms in (9, 31))
        rows[f"our {kind}, 9 and 31 columns | Eigen's {peer}"] = ", ".join(ratios)
    peak = runs["peak"]["operations"] / runs["peak"]["cpu_time"] / 1e6
    for kind, operations in OPERATIONS.items():
        rate = operations * ENTRIES / runs[f"evaluate/{kind}/ratmax"]["cpu_time"] / 1e6
        rows[f"r(Z), {kind} | a plain loop"] = ratio(f"evaluate/{kind}/plain", f"evaluate/{kind}/ratmax")
        rows[f"r(Z), {kind} | the peak of multiply-adds"] = f"{rate:.1f} of {peak:.1f} GFLOP/s"
    return rows


def print_responses(runs: Runs, chebfun: dict[str, peers.Timing]) -> None:
    def row(name: str, run: dict[str, Any]) -> str:
        other = chebfun.get(f"response/{name}")
        peer = f"{other.error:.5g} | {other.milliseconds / run['cpu_time']:.1f}" if other else " | "
        real = runs[f"real/response/{name}"]
        return f"{name} | {run['cpu_time']:.1f} | {run['error']:.6g} | {gap_of(run)} | {gap_of(real)} | {peer}"

    print_table(
        "response | ms | error | gap | gap, real | Chebfun's error | ratio",
        (row(name, run) for name, run in sorted(under(runs, "minimax/response/").items())),
    )


def print_networks(runs: Runs, passive: dict[str, tuple[float, peers.Timing]], held: dict[str, peers.Timing]) -> None:
    def ours(name: str) -> str:
        return f"{runs[name]['error']:.4g} | {runs[name]['cpu_time']:.0f}" if name in runs else " | "

    def row(name: str, before: float, after: peers.Timing) -> str:
        resolved = ours(name.replace("/", "_resolved/"))
        return f"{name} | {ours(name)} | {resolved} | {before:.3g} | {after.error:.3g} | {after.milliseconds:.0f}"

    print_table(
        "network | passive | ms | and resolved | ms | scikit-rf, not passive | after its enforcement | ms",
        (row(name, *peer) for name, peer in passive.items()),
    )
    for group in ("passive/", "passive_resolved/"):
        fits = under(runs, group)
        ratio = geometric_mean(passive["passive/" + name][1].milliseconds / fits[name]["cpu_time"] for name in fits)
        print(f"{group} {ratio:.2f}x as fast, with gains up to {max(run['gain'] for run in fits.values()):.12f}.")
    print_table(
        "held out | resolved | ms | and passive | ms | scikit-rf | ms",
        (
            f"{name} | {ours(name)} | {ours(name.replace('/', '_passive/'))} | "
            f"{peer.error:.4g} | {peer.milliseconds:.0f}"
            for name, peer in held.items()
        ),
    )


def print_large_networks(tool: Path, folder: Path, stages: Runs) -> None:
    header = "network | degree | s | MB | error | gap | scikit-rf, s | its error | ratio"
    print_table(header, large.rows(tool, folder))

    def row(name: str) -> str:
        times = (stages[f"{stage}/{name}"]["cpu_time"] for stage in ("read", "fit", "state_space", "netlist"))
        return " | ".join([name, *(f"{ms / 1000:.2f}" for ms in times), f"{stages['cancel/' + name]['wait']:.2f}"])

    print_table("network | reading | fit | state space | netlist | cancel", map(row, sorted(under(stages, "read/"))))


def print_domains_and_forms(runs: Runs) -> None:
    domains = dict(sorted(under(runs, "domain/").items()))
    print_table(
        "on a domain | ms | samples | error",
        (
            f"{name} | {run['cpu_time']:.2f} | {run['samples']:.0f} | {run['error']:.7g}"
            for name, run in domains.items()
        ),
    )
    print(f"Median on domains: {median(run['cpu_time'] for run in domains.values()):.2f} ms.\n")
    for form in ("partial_fractions", "polynomial_ratio", "state_space", "c_source"):
        shares = [
            run["cpu_time"] / runs[f"minimax/{name}"]["cpu_time"] for name, run in under(runs, f"{form}/").items()
        ]
        print(f"{form} costs {geometric_mean(shares):.2f} of the fit, and at most {max(shares):.2f}.")
    for group in ("paper", "hard", "further"):
        fits = under(runs, f"minimax/{group}/").values()
        print(f"{group}: {sum(run['certified'] for run in fits):.0f} of {len(fits)} certified or at rounding.")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--builds", type=Path, nargs=2, required=True, help="the native and the -O2 build folder")
    parser.add_argument("--tool", type=Path, required=True, help="the program that examples/run builds")
    parser.add_argument("chebfun", type=Path, help="the folder that holds Chebfun's aaa.m")
    parser.add_argument("tables", type=Path, nargs="?", help="a folder with beam.csv, cd_player.csv and peec.csv")
    parser.add_argument("networks", type=Path, nargs="?", help="a folder with the Touchstone files of networks.cpp")
    arguments = parser.parse_args()
    programs = [build / "tests/bench/bench" for build in arguments.builds]
    with tempfile.TemporaryDirectory() as folder:
        folders = [Path(folder), *(given for given in (arguments.tables, arguments.networks) if given)]
        native, plain = (run_all(program, folders) for program in programs)
        once = run_bench(programs[0], "^(stage|kinks)/", 1, *folders)[0]
        systems, passive, held = (
            sorted(Path(folder).glob(f"{group}-*")) for group in ("system", "passive", "held_out")
        )
        problems = sorted(set(Path(folder).iterdir()) - {*systems, *passive, *held})
        enforced = {peers.name_of(table): peers.enforced(table) for table in passive}
        held_out = {peers.name_of(table): peers.held_out(table) for table in held}
        chebfun = peers.chebfun(arguments.chebfun, problems)
        scipy = {peers.name_of(table): peers.scipy_aaa(table) for table in problems if table.name.startswith("paper")}
        fitting = {peers.name_of(table): peers.vector_fitting(table) for table in systems}
    sets = {name: timing for name, timing in chebfun.items() if name.startswith(("paper", "hard", "further"))}
    beside(under(native, "minimax/"), sets, "Chebfun")
    beside(once, {name: timing for name, timing in chebfun.items() if name.startswith("kinks")}, "Chebfun")
    beside(under(native, "aaa/"), scipy, "SciPy")
    beside(under(native, "columns/"), fitting, "scikit-rf")
    print_responses(native, chebfun)
    print(*(f"{name}: {gap_of(run)}." for name, run in sorted(under(once, "kinks/").items())), "", sep="\n")
    if enforced:
        print_networks(native, enforced, held_out)
        print_large_networks(arguments.tool, arguments.networks, under(once, "stage/"))
    print_domains_and_forms(native)
    sollya = {f"{name}/10,0": peers.sollya_remez(f, 10, interval) for name, (f, interval) in POLYNOMIALS.items()}
    beside(under(native, "domain/"), sollya, "Sollya")
    print_table("problem | s | error", wide_rows(arguments.builds[0]))
    for name, run in sorted(under(native, "long/").items()):
        print(f"{name}: {run['cpu_time']:.0f} ms, error {run['error']:.5g}, bound {run['bound']:.5g}.")
    for name in ("samples/1000000", "long/ports/10", "long/ports/20"):
        print(f"{name}: {run_bench(programs[0], name + '$', 1)[1]:.0f} MB.")
    commands = json.loads((arguments.builds[1] / "compile_commands.json").read_text())
    words = next(entry["command"] for entry in commands if "precompiled" in entry["file"]).split()
    flags = [word for before, word in zip(["", *words], words) if word[:2] == "-I" or "-isystem" in (before, word)]
    svd, solver = compile_seconds(SVD, flags), compile_seconds(SOLVER, flags)
    precompiled = compile_seconds(SOLVER, [*flags, "-DRATMAX_PRECOMPILED"])
    print(
        f"Compiling: {solver:.1f} s, {solver / svd:.2f}x a JacobiSVD's {svd:.1f} s; precompiled {precompiled:.1f} s.\n"
    )
    fast, slow = (headline(runs, chebfun, scipy) for runs in (native, plain))
    print_table(
        "work | against | -O3 -march=native | -O2", (f"{row} | {fast[row]} | {slow.get(row, '')}" for row in fast)
    )


if __name__ == "__main__":
    main()
