"""Uses the installed package as a user would. The numbers are checked against published values and closed forms."""

import ast
import math
import os
import pickle
import re
import signal
import subprocess
import threading
from fractions import Fraction
from importlib import metadata, resources
from pathlib import Path

import numpy as np
import pytest
import ratmax

ROOT = Path(__file__).parents[3]
X = np.linspace(-1, 1, 1001)
S = 2j * np.pi * np.linspace(0, 2e9, 120)


def line(s):
    """A passive 2-port that is not reciprocal."""
    passed = np.exp(-s * 1e-9 - 0.02 * np.sqrt(1 + s * 1e-9))
    reflected, through = 0.2 * (1 - passed**2) / (1 - 0.04 * passed**2), 0.96 * passed / (1 - 0.04 * passed**2)
    return np.array([[0.5 * reflected, through], [0.5 * through, reflected]]).transpose(2, 0, 1)


@pytest.fixture(scope="module")
def network():
    return ratmax.minimax(line(S), S, 10, real_coefficients=True, max_gain=1)


def test_published_error():
    # Carpenter, Ruttan and Varga give 8.65224e-5 for exp(-x) on the half-line at degree 4.
    fit = ratmax.minimax(lambda x: np.exp(-x), (0, np.inf), 4)
    assert fit.error == pytest.approx(8.65224e-5, rel=1e-5)
    assert fit.lower_bound <= fit.error
    assert fit.status.startswith("best")
    assert re.fullmatch(r"<ratmax.Fit of degree \(4, 4\): error 8.652.*best.*>", repr(fit))


def test_closed_form():
    z = np.exp(2j * np.pi * np.arange(50) / 50)
    fit = ratmax.minimax((z - 0.5) / (z - 2j), z, 1)
    assert fit.poles() == pytest.approx([2j])
    assert fit.zeros() == pytest.approx([0.5])
    assert fit.residues() == pytest.approx([2j - 0.5])
    t, alpha, beta = fit.barycentric
    assert (alpha / (3 - t)).sum() / (beta / (3 - t)).sum() == pytest.approx(2.5 / (3 - 2j))


def test_goals():
    assert ratmax.minimax(np.exp(X), X, (3, 0)).degree == (3, 0)
    assert ratmax.minimax(np.exp(X), X, np.int64(2)).degree == (2, 2)
    assert ratmax.minimax(np.exp(X), X, "auto").rms_error < 1e-3 * math.e
    fit = ratmax.minimax(np.exp(X), X, error=1e-9)
    assert (fit.degree, fit.degree_is_lowest) == ((4, 4), True)
    missed = ratmax.minimax(abs(X), X, error=1e-9, max_degree=2)
    assert (missed.status, missed.limited_by) == ("target_missed", "max_degree")


def test_any_layout_gives_the_same_fit():
    x = np.arange(60.0)
    f = np.floor(100 * np.sqrt(x))
    frozen = f.copy()
    frozen.flags.writeable = False
    wanted = ratmax.minimax(f, x, 2).error
    for values, points in [
        (f.tolist(), range(60)),
        (f[::-1], x[::-1]),
        (np.repeat(f, 2)[::2], x.astype(np.float32)),
        (f.astype(">i4"), x.astype(">f8")),
        (frozen, [Fraction(k) for k in range(60)]),
        (np.asfortranarray(f.reshape(6, 10)), x.reshape(6, 10)),
        (f[:, None], x),
    ]:
        assert ratmax.minimax(values, points, 2).error == pytest.approx(wanted, rel=1e-9)


def test_results_keep_the_shape(network):
    fit = ratmax.minimax(np.exp(X), X, 5)
    grid = np.linspace(-1, 1, 24).reshape(2, 3, 4).transpose(2, 0, 1)
    assert fit(grid) == pytest.approx(np.exp(grid), abs=1e-11)
    assert fit(grid).dtype == float
    assert isinstance(fit(0), float)
    assert fit(0.5j) == pytest.approx(np.exp(0.5j))
    assert fit([]).shape == (0,)
    assert network(S[:6].reshape(2, 3)) == pytest.approx(line(S[:6]).reshape(2, 3, 2, 2), abs=network.error)
    assert network.residues().shape == (10, 2, 2)
    assert abs(network(network.zeros(1, 0)[0])[1, 0]) < 1e-6


def only_for_arrays(x):
    values = np.empty(len(x))
    values[:] = np.exp(x)
    return values


@pytest.mark.parametrize("f", [np.exp, math.exp, only_for_arrays, lambda x: math.e**x if x > 0 else 1.0])
def test_callables(f):
    fit = ratmax.minimax(f, (0, 1), 3, weights="relative", tolerance=1e-4)
    x = np.linspace(0, 1, 5001)
    assert np.abs(fit(x) / np.exp(x) - 1).max() == pytest.approx(fit.error, rel=1e-3)
    assert ratmax.minimax(f, (0, 1), 3, weights=lambda x: 1 / f(x)).error == pytest.approx(fit.error, rel=1e-3)
    assert ratmax.minimax(f, x, 3, weights="relative").error == pytest.approx(fit.error, rel=1e-3)


def test_domains():
    assert ratmax.minimax(np.sign, [(-1, -0.25), (0.25, 1)], (1, 0)).error == pytest.approx(0.6)
    assert ratmax.minimax(lambda x: np.exp(1j * x), np.array([-1, 1]), 4)(0.3) == pytest.approx(np.exp(0.3j))
    assert ratmax.minimax(lambda x: np.sin(x) / x, (0, 1), 4)(0) == pytest.approx(1)


def test_options():
    odd = ratmax.minimax(np.sin(X), X, (3, 2), symmetry="odd", exact_at=np.array([1.0]), stable=np.False_)
    assert odd(-0.3) == -odd(0.3)
    assert odd(1) == pytest.approx(math.sin(1), abs=1e-15)
    assert ratmax.minimax(np.sin(X), X, (3, 2), **odd.options).error == odd.error
    assert 3 in ratmax.minimax(np.exp(X), X, 2, fixed_poles=3).poles()
    assert "max_gain=None" in ratmax.minimax.__doc__


def test_option_names_are_those_of_the_headers():
    header = (ROOT / "include/ratmax/options.hpp").read_text()
    for struct, names in [("Options", "OPTIONS"), ("AaaOptions", "AAA_OPTIONS"), ("ModalOptions", "MODAL_OPTIONS")]:
        body = re.search(rf"struct {struct} .*?\n}};", header, re.S)[0]
        assert re.findall(r"^    [^/\n]*? (\w+)(?: = .*)?;", body, re.M) == list(getattr(ratmax._core, names))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ratmax.minimax(X, X, 2, stabel=True), "did you mean stable"),
        (lambda: ratmax.aaa(X, X, stable=True), "no option stable"),
        (lambda: ratmax.minimax(X, X, 2, stable="no"), "True or False"),
        (lambda: ratmax.minimax(X, X, 2, max_steps=1.5), "whole number"),
        (lambda: ratmax.minimax(X, X, 2, max_gain="high"), "max_gain"),
        (lambda: ratmax.minimax(X, X, 2, symmetry="both"), "'even'"),
        (lambda: ratmax.minimax(X, X, 2, on_step=3), "a function"),
        (lambda: ratmax.minimax(X, X, 1e-9), "error=1e-9"),
        (lambda: ratmax.minimax(X, X, 10**30), "past the limit"),
        (lambda: ratmax.minimax(X, X), "one goal"),
        (lambda: ratmax.minimax(X, X, 2, error=1e-3), "one goal"),
        (lambda: ratmax.minimax(X, X[1:], 2), "shape"),
        (lambda: ratmax.minimax([], [], 2), "empty"),
        (lambda: ratmax.minimax(["1", "2"], [1, 2], 0), "numbers"),
        (lambda: ratmax.minimax([1, None], [1, 2], 0), "numbers"),
        (lambda: ratmax.minimax([1, np.nan], [1, 2], 0), r"F\[1\] is NaN"),
        (lambda: ratmax.minimax(np.ma.masked_less(X, 0), X, 2), "masked"),
        (lambda: ratmax.minimax(X, X, 2, weights=1j + X), "complex"),
        (lambda: ratmax.minimax(X, X, 2, weights="absolute"), "'relative'"),
        (lambda: ratmax.minimax(np.exp, (1, 0), 2), "reversed"),
        (lambda: ratmax.minimax(np.exp, (0, 1), 2, weights=[1, 2]), "no samples"),
        (lambda: ratmax.minimax(lambda x: [x, x], (0, 1), 2), "one number"),
        (lambda: ratmax.least_squares(np.exp, (0, 1), 2), "takes samples"),
        (lambda: ratmax.reduce(ratmax.minimax(np.exp(X), X, 2), 1), "not stable"),
        (lambda: ratmax.stieltjes(X, X, 2, (0, 1, 2)), "two ends"),
        (lambda: tuple(ratmax.minimax(X, X, (1, 0)).state_space()), "term in s"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("kind", [KeyError, ValueError, KeyboardInterrupt])
@pytest.mark.parametrize("after", [0, 50])
def test_an_exception_passes_through(kind, after):
    raised, calls = kind("mine"), []

    def f(x):
        calls.append(x)
        if len(calls) > after:
            raise raised
        return np.exp(x)

    with pytest.raises(kind) as caught:
        ratmax.minimax(f, (0, 1), 3)
    assert caught.value is raised


def test_the_repr_names_a_limit():
    assert "limited" not in repr(ratmax.minimax(np.sin(20 * X), X, "auto"))
    assert repr(ratmax.minimax(np.sin(20 * X), X, "auto", max_degree=8)).endswith("limited by max_degree>")


def test_on_step():
    steps = []
    assert ratmax.minimax(abs(X), X, 8, on_step=steps.append).status == "best"
    assert [step.index for step in steps] == list(range(len(steps)))
    assert steps[-1].degree == (8, 8)
    assert ratmax.minimax(abs(X), X, 8, on_step=lambda step: step.index < 1).status == "stopped"


def test_another_thread_runs_and_ctrl_c_ends_the_fit():
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # This fit would take many minutes, and only a thread that runs meanwhile can end it.
    x = np.linspace(-1, 1, 20000)
    noise = np.random.default_rng(0).normal(size=len(x))
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        ratmax.minimax(noise, x, 150, effort=1e4)


def test_pickles(network):
    on_interval = ratmax.minimax(np.exp, (0, 1), 3)
    for fit in (network, on_interval):
        again = pickle.loads(pickle.dumps(fit))
        assert (repr(again), again.options) == (repr(fit), fit.options)
        assert np.array_equal(again(0.3), fit(0.3))
        assert again.state_space().error == fit.state_space().error
    small = ratmax.reduce(network, 12)
    assert np.array_equal(pickle.loads(pickle.dumps(small)).model(S), small.model(S))


def test_a_stored_pickle_opens():
    fit, small, total = pickle.loads((Path(__file__).parent / "version_1.pickle").read_bytes())
    assert (fit.degree, fit.options["stable"]) == ((1, 1), True)
    assert [fit(3), small.model(3), total(3)] == pytest.approx([0.25] * 3)


def test_least_squares_and_aaa():
    noisy = np.exp(X) + np.random.default_rng(1).normal(0, 1e-3, len(X))
    noisy[400] += 1
    fit = ratmax.least_squares(noisy, X, 2, reject_outliers=True)
    assert (fit.outliers, fit.status) == ([400], "converged")
    assert np.abs(fit(X) - np.exp(X)).max() < 5e-4
    assert np.abs(ratmax.aaa(np.tan(X), X, tolerance=1e-12).poles() - np.pi / 2).min() < 1e-7


def test_models(network):
    small = ratmax.reduce(network, "auto")
    assert len(small.poles) < len(network.state_space().A) == 20
    for model in (network.state_space(), small.model):
        A, B, C, D = model
        values = np.array([C @ np.linalg.solve(s * np.eye(len(A)) - A, B) + D for s in S])
        assert np.linalg.norm(values - line(S), 2, axis=(1, 2)).max() <= 1.1 * network.error
        assert model(S) == pytest.approx(values, abs=1e-9)
        assert ".subckt dut ratmax_p1 ratmax_p2\n" in model.spice_subcircuit("dut", [50, 75])
    assert "Admittances" in small.model.spice_subcircuit("dut", parameters="y")
    assert network.peak_gain()[0] <= 1


def test_stieltjes():
    z = 1j * np.linspace(0.1, 5, 50)
    total = ratmax.stieltjes(1 / (z + 0.5) + 2 / (z - 1), z, (4, 5), (-2, 2))
    assert np.concatenate([total.poles, total.residues]) == pytest.approx([-0.5, 1, 1, 2])
    assert total([[3.0]]) == pytest.approx(np.array([[1 / 3.5 + 1]]))


@pytest.mark.parametrize("form", ["barycentric", "polynomial_ratio", "partial_fractions"])
def test_c_source(form, tmp_path):
    main = '#include <stdio.h>\nint main(void) { printf("%.17g", my_exp(0.5)); }\n'
    (tmp_path / "a.c").write_text(ratmax.minimax(np.exp, (0, 1), 3).c_source("my_exp", form) + main)
    subprocess.run(["cc", "a.c"], cwd=tmp_path, check=True)
    assert float(subprocess.check_output(tmp_path / "a.out")) == pytest.approx(math.exp(0.5), abs=3e-9)


def test_plot(network):
    pytest.importorskip("matplotlib").use("agg")
    for fit in (network, ratmax.minimax(abs(X), X, 8)):
        errors, poles = fit.plot().axes
        assert np.abs(errors.lines[0].get_ydata()).max() == pytest.approx(fit.error)
        assert 0 < len(poles.lines[1].get_xdata()) <= len(fit.poles())


def test_the_stub_and_the_version_are_current():
    stub = ast.parse((resources.files("ratmax") / "_core.pyi").read_text())
    named = {
        getattr(node, "name", None) or node.target.id: node
        for node in stub.body
        if hasattr(node, "name") or isinstance(node, ast.AnnAssign)
    }
    for declared, compiled in [
        (named, ratmax._core),
        ([node.name for node in named["_Fit"].body], ratmax._core.RealFit),
    ]:
        assert {name for name in declared if name[0] != "_"} == {name for name in dir(compiled) if name[0] != "_"}
    assert ratmax.__version__ == metadata.version("ratmax")


def test_the_manual(tmp_path, monkeypatch):
    skrf = pytest.importorskip("skrf")
    pytest.importorskip("matplotlib").use("agg")
    monkeypatch.chdir(tmp_path)
    skrf.Network(frequency=skrf.Frequency.from_f(S.imag / (2 * np.pi), unit="hz"), s=line(S)).write_touchstone("device")
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    for page in pages:
        exec("".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.S)), {})
    assert ".subckt dut" in Path("dut.sp").read_text()
