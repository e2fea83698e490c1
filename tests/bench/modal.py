"""Runs --states and --stieltjes, and prints the tables of the manual.

usage: modal.py TOOL FILE...
A FILE.mat holds a system A, B, C, and is reduced beside balanced truncation, as some random systems are.
A FILE.sNp:DEGREE is fitted passive at that degree, and reduced to the fewest states. Every error is measured again
here. The times are those of reducing a saved fit, and include starting the tool and reading the file.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.linalg
import scipy.sparse
import skrf
from automatic import complex_numbers, run_tool

System = tuple[Any, Any, Any]


def response(system: System, s: Any) -> Any:
    a, b, c = system
    poles, vectors = np.linalg.eig(a)
    return np.einsum("jk,ok,ki->joi", 1 / (s[:, None] - poles), c @ vectors, np.linalg.solve(vectors, b), optimize=True)


def response_of_json(model: dict[str, Any], s: Any) -> Any:
    return response((np.array(model["A"]), np.array(model["B"]), np.array(model["C"])), s) + np.array(model["D"])


def largest(values: Any) -> float:
    return float(np.linalg.norm(values, 2, axis=(1, 2)).max())


def balanced_truncation(system: System, states: int) -> System:
    def root(matrix: Any, side: Any) -> Any:
        values, vectors = np.linalg.eigh(scipy.linalg.solve_continuous_lyapunov(matrix, -side @ side.T))
        return vectors * np.sqrt(np.maximum(values, 0))

    a, b, c = system
    reached, seen = root(a, b), root(a.T, c.T)
    u, hankel, vt = np.linalg.svd(seen.T @ reached)
    left, right = (seen @ u[:, :states]).T / hankel[:states, None], reached @ vt[:states].T
    return left @ a @ right, left @ b, c @ right


def write_table(path: Path, s: Any, values: Any) -> Path:
    columns = np.ascontiguousarray(np.column_stack([s, values.reshape(len(s), -1)]))
    names = ["z"] + [f"f{k}" for k in range(1, columns.shape[1])]
    np.savetxt(path, columns.view(float), delimiter=",", header=",".join(f"{n}_re,{n}_im" for n in names), comments="")
    return path


def random_systems() -> Iterator[tuple[str, System]]:
    for seed in range(12):
        random = np.random.default_rng(seed)
        outputs, inputs = random.integers(2, 5, 2)
        speeds = 10 ** random.uniform(0, 2, 20)
        damping = 10 ** random.uniform(-1.5, 0.5)
        a = scipy.linalg.block_diag(*([[-damping * w * random.uniform(0.5, 2), w], [-w, 0]] for w in speeds))
        sizes = np.repeat(np.sqrt(speeds) * 10 ** random.uniform(-1.5, 0, 20), 2)
        yield "random", (a, random.normal(size=(40, inputs)) * sizes[:, None], random.normal(size=(outputs, 40)))


def print_systems(tool: Path, files: list[Path], scratch: Path) -> None:
    stored = [
        (
            file.stem,
            tuple(scipy.sparse.csr_array(scipy.io.loadmat(file, spmatrix=False)[key]).toarray() * 1.0 for key in "ABC"),
        )
        for file in files
    ]
    print("| system | states | balanced truncation | error | between the samples | bound | s |")
    gains = []
    for name, system in [*stored, *random_systems()]:
        speeds = np.log10(np.abs(np.linalg.eigvals(system[0])))
        s, others = (1j * np.logspace(speeds.min() - 2, speeds.max() + 2, count) for count in (4000, 17001))
        table, saved = write_table(scratch / "system.csv", s, response(system, s)), scratch / "fit.json"
        flags = ["--real", "--stable", "--inputs", str(system[1].shape[1]), "--save", str(saved)]
        run_tool(tool, table, "--degree", str(min(len(system[0]), 70)), *flags)
        for states in (8, 12, 20, 30) if name != "random" else (5, 10, 15, 20):
            model, seconds = run_tool(tool, saved, "--states", str(states))
            truncated = largest(response(balanced_truncation(system, states), s) - response(system, s))
            error, between = (largest(response_of_json(model, z) - response(system, z)) for z in (s, others))
            if name == "random":
                gains.append((truncated / error, error / model["lower_bound"], between / error))
            else:
                figures = " | ".join(f"{x:.4g}" for x in (truncated, error, between, model["lower_bound"]))
                print(f"| {name} | {states} | {figures} | {seconds:.1f} |")
    for name, ratios in zip(("truncation / error", "error / bound", "between / error"), np.transpose(gains)):
        print(f"random, {name}: mean {np.exp(np.log(ratios).mean()):.2f}, {ratios.min():.2f} to {ratios.max():.2f}")


def print_network(tool: Path, file: Path, degree: str, scratch: Path) -> None:
    network = skrf.Network(file)
    s = 2j * np.pi * network.f
    fit = run_tool(tool, file, "--degree", degree, "--passive", "--save", str(scratch / "fit.json"))[0]
    model, seconds = run_tool(tool, scratch / "fit.json", "--states", "auto")
    poles = complex_numbers(model["poles"])
    across = (np.abs(poles.imag)[:, None] + poles.real[:, None] * np.linspace(-4, 4, 17)).ravel()
    sweep = 1j * np.concatenate([np.linspace(0, 2, 2001) * s[-1].imag, np.logspace(-6, 6, 2001) * s[-1].imag, across])
    error, gain = largest(response_of_json(model, s) - network.s), largest(response_of_json(model, sweep))
    states = f"{len(fit['poles']) * network.nports} | {model['states']}"
    print(f"| {file.name} | {degree} | {states} | {error:.3g} | {gain:.6f} | {seconds:.1f} |")


def print_semicircle(tool: Path, scratch: Path) -> None:
    print("| noise | most poles | error / bound, at most | s |")
    z = 1j * np.pi * (2 * np.arange(100) + 1) / 100
    for noise in (1e-2, 1e-3, 1e-4):
        runs = []
        for seed in range(10):
            scatter = np.random.default_rng(seed).normal(size=(100, 2)) @ [noise, 1j * noise]
            values = 2 * (z - 1j * np.sqrt(1 - z * z)) + scatter
            fit, seconds = run_tool(
                tool, write_table(scratch / "g.csv", z, values), "--degree", "9,10", "--stieltjes", "-2,2"
            )
            model = (complex_numbers(fit["residues"]) / (z[:, None] - complex_numbers(fit["poles"]))).sum(1)
            runs.append((len(fit["poles"]), np.abs(model - values).max() / fit["lower_bound"], seconds))
        poles, ratio, seconds = np.max(runs, 0)
        print(f"| {noise:g} | {poles:.0f} | {ratio:.4f} | {seconds:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("tool", type=Path)
    parser.add_argument("files", nargs="*")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_systems(arguments.tool, [Path(name) for name in arguments.files if name.endswith(".mat")], Path(folder))
        print("| network | degree | states of the fit | states | error | peak gain | s |")
        for name, degree in (given.rsplit(":", 1) for given in arguments.files if not given.endswith(".mat")):
            print_network(arguments.tool, Path(name), degree, Path(folder))
        print_semicircle(arguments.tool, Path(folder))


if __name__ == "__main__":
    main()
