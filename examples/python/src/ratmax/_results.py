"""What the functions return."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, numbers, real_numbers, refuse

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _verdict(result: Fit | Reduced | StieltjesSum) -> str:
    return f"error {result.error:.6g}, lower bound {result.lower_bound:.6g}, {result.status}"


@dataclass(frozen=True, eq=False, repr=False)
class StateSpace:
    """Real matrices with r(s) = C (sI - A)^-1 B + D + s proportional, from Fit.state_space or reduce.

    Call it like the fit, or unpack it as `A, B, C, D`. Its own arrays cannot be changed.
    """

    A: Array
    B: Array
    C: Array
    D: Array
    proportional: Array
    error: float
    discrete_time: bool
    shape: tuple[int, ...]

    def __post_init__(self) -> None:
        # The compiled part relies on the blocks of A.
        for matrix in (self.A, self.B, self.C, self.D, self.proportional):
            matrix.flags.writeable = False

    def __iter__(self) -> Iterator[Array]:
        if self.proportional.any():
            refuse("the model has a term in s, which A, B, C and D leave out", "read them and proportional by name")
        return (matrix.copy() for matrix in (self.A, self.B, self.C, self.D))

    def __call__(self, s: ArrayLike) -> Any:
        points = numbers(s, "s")
        return _core.model_at(vars(self), points.ravel()).reshape(points.shape + self.shape)[()]

    def __repr__(self) -> str:
        outputs, inputs = self.D.shape
        return f"<ratmax.StateSpace, {outputs} by {inputs} with {len(self.A)} states: error {self.error:.6g}>"

    def spice_subcircuit(self, name: str, ohms: ArrayLike = 50, *, parameters: Literal["s", "z", "y"] = "s") -> str:
        """A SPICE netlist, for a model in rad/s. `ohms` is the reference of S-parameters, for all ports or for each."""
        return _core.spice_subcircuit(vars(self), name, parameters, real_numbers(ohms, "ohms").ravel().tolist())


class Fit:
    """A rational function, or several with the same poles, with its error and the bounds on that.

    Call it with a number or an array. The result has that shape, followed by `shape`, which is that of one value.
    """

    def __init__(self, compiled: _core._Fit, shape: tuple[int, ...] = ()) -> None:
        self._compiled = compiled
        self.shape = shape

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self._compiled.fields()

    @property
    def degree(self) -> tuple[int, int]:
        """The degrees of the numerator and the denominator."""
        numerator, denominator = self._fields["degree"]
        return numerator, denominator

    @property
    def error(self) -> float:
        """The largest weighted error. That of a vector or a matrix is the 2-norm of its entries."""
        return float(self._fields["error"])

    @property
    def lower_bound(self) -> float:
        """No rational function of this degree has a smaller error."""
        return float(self._fields["lower_bound"])

    @property
    def pole_free_lower_bound(self) -> float:
        """The same against real functions with no pole between the samples."""
        return float(self._fields["pole_free_lower_bound"])

    @property
    def status(self) -> str:
        """'best', 'best_pole_free', 'at_rounding', 'uncertified', 'stopped', 'target_missed' or 'converged'."""
        return str(self._fields["status"])

    @property
    def limited_by(self) -> str:
        """What kept the fit from the error that was asked for, or that 'auto' aims at; or else 'none'."""
        return str(self._fields["limited_by"])

    @property
    def degree_is_lowest(self) -> bool:
        """Whether a bound shows that one degree less cannot reach the error that was asked for."""
        return bool(self._fields["degree_is_lowest"])

    @property
    def rms_error(self) -> float:
        """The root mean square of the weighted errors, over all entries."""
        return float(self._fields["rms_error"])

    @property
    def worst_sample(self) -> int:
        """Where the error is largest, as an index into the samples."""
        return int(self._fields["worst_sample"])

    @property
    def outliers(self) -> list[int]:
        """The samples that reject_outliers has left out."""
        return list(self._fields["outliers"])

    @property
    def options(self) -> dict[str, Any]:
        """What it was fitted with, as keywords."""
        return dict(self._compiled.fields()["options"])

    @property
    def samples(self) -> tuple[Array, Array, Array]:
        """The points, the values and the weights, with one axis for the samples."""
        points, values, weights = self._compiled.samples()
        return points, values.reshape(points.shape + self.shape), weights

    @property
    def barycentric(self) -> tuple[Array, Array, Array]:
        """The vectors t, alpha and beta of r(z) = sum(alpha / (z - t)) / sum(beta / (z - t))."""
        support, above, below = self._compiled.vectors()
        return support, above.reshape(support.shape + self.shape), below

    def __call__(self, z: ArrayLike) -> Any:
        points = numbers(z, "z")
        evaluate = self._compiled.at_complex if points.dtype.kind == "c" else self._compiled.at_real
        return evaluate(points.ravel()).reshape(points.shape + self.shape)[()]

    def poles(self) -> Array:
        """The finite poles, by real and then imaginary part."""
        return self._compiled.poles()

    def residues(self) -> Array:
        """One value for each pole."""
        each = [self._compiled.residues(k) for k in range(prod(self.shape))]
        size = max(map(len, each))
        # A function that is zero has no poles.
        columns = [column if len(column) else np.zeros(size) for column in each]
        return np.stack(columns, axis=-1).reshape((size, *self.shape))

    def zeros(self, *entry: int) -> Array:
        """The finite zeros. For several functions, name one, as in `zeros(1, 0)`."""
        return self._compiled.zeros(self._column(entry))

    def peak_gain(self) -> tuple[float, complex]:
        """The highest gain on the whole imaginary axis, or the unit circle in discrete time, and where it occurs."""
        return self._compiled.peak_gain()

    def state_space(self) -> StateSpace:
        """The model for a simulator, with a state for each pole and input. The fit must have real coefficients."""
        return StateSpace(**self._compiled.state_space(), shape=self.shape)

    def c_source(
        self,
        name: str,
        form: Literal["barycentric", "polynomial_ratio", "partial_fractions"] = "barycentric",
        entry: tuple[int, ...] = (),
    ) -> str:
        """A C function in double, whose first line gives its error. The other forms are faster, and may lose digits."""
        return self._compiled.c_source(self._column(entry), name, form)

    def plot(self) -> Figure:
        """Draws the error and the poles, and returns the figure. It needs Matplotlib."""
        from ._plot import draw

        return draw(self)

    def _column(self, entry: tuple[int, ...]) -> int:
        if not entry and prod(self.shape) == 1:
            return 0
        if len(entry) != len(self.shape) or not all(0 <= k < size for k, size in zip(entry, self.shape)):
            refuse(f"the entry is {entry}, and the values have the shape {self.shape}", "give an index for each axis")
        return int(np.ravel_multi_index(entry, self.shape))

    def __repr__(self) -> str:
        of_shape = f" and shape {self.shape}" if self.shape else ""
        limit = "" if self.limited_by == "none" else f", limited by {self.limited_by}"
        return f"<ratmax.Fit of degree {self.degree}{of_shape}: {_verdict(self)}{limit}>"

    # Everything goes by its name, so that a later release can read it.
    def __getstate__(self) -> dict[str, Any]:
        fit = self._compiled
        parts = {"fields": fit.fields(), "vectors": fit.vectors(), "samples": fit.samples(), "survey": fit.survey()}
        return {"version": 1, "shape": self.shape, **parts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            refuse("the fit was pickled by a later release", "load it with that one")
        kind = _core.ComplexFit if state["vectors"][0].dtype.kind == "c" else _core.RealFit
        self._compiled = kind.restored(state["fields"], state["vectors"], state["samples"], state["survey"])
        self.shape = state["shape"]


@dataclass(frozen=True, eq=False, repr=False)
class Reduced:
    """A `model` with few states. Its `error` is the largest singular value on the samples, with their weights.

    No real model with so few states errs by less than `lower_bound`.
    """

    model: StateSpace
    poles: Array
    error: float
    lower_bound: float
    status: str
    rms_error: float
    worst_sample: int

    def __repr__(self) -> str:
        return f"<ratmax.Reduced to {len(self.poles)} states: {_verdict(self)}>"


@dataclass(frozen=True, eq=False, repr=False)
class StieltjesSum:
    """constant + sum(residues / (z - poles)), with real poles and positive residues. Call it like a fit.

    No such sum with its poles in the interval errs by less than `lower_bound`, however many it has.
    """

    poles: Array
    residues: Array
    constant: float
    error: float
    lower_bound: float
    status: str
    rms_error: float
    worst_sample: int

    def __call__(self, z: ArrayLike) -> Any:
        points = numbers(z, "z")
        return _core.sum_at(self.poles, self.residues, self.constant, points.ravel()).reshape(points.shape)[()]

    def __repr__(self) -> str:
        return f"<ratmax.StieltjesSum of {len(self.poles)} poles: {_verdict(self)}>"
