"""From what a caller may pass to what the compiled part takes."""

import difflib
import operator
from collections.abc import Callable
from numbers import Real
from typing import Any, Literal, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Function = Callable[[Any], Any]
Degree = int | tuple[int, int] | Literal["auto"] | None
Goal = tuple[int, int, float | None, bool]
Weights = ArrayLike | Function | Literal["relative"] | None


def refuse(fault: str, cure: str) -> NoReturn:
    raise ValueError(f"ratmax: {fault}; {cure}")


class UnknownOptionError(TypeError, ValueError):
    """It is bad input, and also what Python raises a TypeError for."""


def check_names(options: dict[str, Any], known: dict[str, Any]) -> None:
    for name in options:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1)
            cure = f"did you mean {near[0]}?" if near else "the options are " + ", ".join(known)
            raise UnknownOptionError(f"ratmax: there is no option {name}; {cure}")


def numbers(given: Any, name: str) -> Array:
    """In double precision, and complex only if they are."""
    if isinstance(given, np.ma.MaskedArray) and given.mask.any():
        refuse(f"{name} has masked entries", "leave those samples out")
    try:
        array = np.asarray(given)
        if array.dtype.kind == "O":
            array = np.array([complex(number) for number in array.flat]).reshape(array.shape)
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.dtype.kind not in "biufc":
        refuse(f"{name} is not an array of numbers", "give a number, an array, or lists of equal length")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def real_numbers(given: Any, name: str) -> Array:
    array = numbers(given, name)
    if array.dtype.kind == "c" and array.imag.any():
        refuse(f"{name} is complex", "give real numbers")
    return array.real


def one_number(given: Any, name: str) -> complex:
    """A float, unless it is complex."""
    if isinstance(given, float):
        return given
    array = numbers(given, f"the value of {name}")
    if array.size != 1:
        refuse(f"{name} returns the shape {array.shape}", "on an interval, return one number for each point")
    number: complex = array.item()
    return number


def goal_from(degree: Degree, error: float | None, name: str = "degree") -> Goal:
    if (degree is None) == (error is None):
        refuse(
            f"there must be one goal, and there {'is none' if error is None else 'are two'}", f"give {name} or error"
        )
    if error is not None:
        if not isinstance(error, Real):
            refuse(f"error is {error!r}", "give a positive number")
        return 0, 0, float(error), False
    if isinstance(degree, str) and degree == "auto":
        return 0, 0, None, True
    try:
        both: Any = degree if isinstance(degree, tuple | list) else (degree, degree)
        numerator, denominator = (max(-(2**31), min(operator.index(part), 2**31)) for part in both)
    except (TypeError, ValueError):
        refuse(f"{name} is {degree!r}", "give a whole number, a pair of them, or 'auto'; or ask for error=1e-9")
    return numerator, denominator, None, False


class Pointwise:
    """Calls a function at one point: with a number, or with an array of one if the first call needs that."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.needs_array: bool | None = None

    def __call__(self, point: complex) -> Any:
        one = np.array([point])
        if self.needs_array is None:
            try:
                value = self.function(one[0])
                self.needs_array = False
                return value
            except (TypeError, IndexError, ValueError) as failure:
                try:
                    self.function(one.copy())[0]
                except Exception:
                    raise failure from None
                self.needs_array = True
        return self.function(one)[0] if self.needs_array else self.function(one[0])

    def at_each(self, points: Array, name: str) -> Array:
        values = numbers([self(point) for point in points.flat], name)
        return values.reshape(points.shape + values.shape[1:])


def weights_for(weights: Weights, points: Array) -> Array | str | None:
    if weights is None or is_relative(weights):
        return None if weights is None else "relative"
    array = real_numbers(Pointwise(weights).at_each(points, "weights") if callable(weights) else weights, "weights")
    if array.shape != points.shape:
        refuse(f"weights has the shape {array.shape}, and Z {points.shape}", "give one weight for each point")
    return array.ravel()


def weight_function(weights: Weights) -> Callable[[float], complex] | str | None:
    if weights is None or is_relative(weights):
        return None if weights is None else "relative"
    if not callable(weights):
        refuse("weights is an array, and an interval has no samples", "give a function, or 'relative'")
    function = Pointwise(weights)
    return lambda x: float(real_numbers(one_number(function(x), "weights"), "weights"))


def is_relative(weights: Weights) -> bool:
    if isinstance(weights, str) and weights != "relative":
        refuse(f"weights is {weights!r}", "give 'relative', an array or a function")
    return isinstance(weights, str)


def table(F: ArrayLike | Function, Z: ArrayLike) -> tuple[Array, Array, tuple[int, ...]]:
    """The values with a row for each point, the points in their own shape, and the shape of one value."""
    if callable(F) and intervals_in(Z):
        refuse("Z is an interval, and this function takes samples", "give an array of points")
    points = numbers(Z, "Z")
    values = Pointwise(F).at_each(points, "F") if callable(F) else numbers(F, "F")
    shape = values.shape[points.ndim :]
    if values.shape[: points.ndim] != points.shape or len(shape) > 2:
        refuse(
            f"F has the shape {values.shape}, and Z {points.shape}",
            "give a number, a vector or a matrix for each point, along F's first axis",
        )
    if points.size == 0:
        refuse("Z is empty", "give at least one sample")
    common = np.promote_types(values.dtype, points.dtype)
    return values.astype(common, copy=False).reshape(points.size, -1), points, shape


def one_function(F: ArrayLike | Function, Z: ArrayLike, caller: str) -> tuple[Array, Array]:
    values, points, shape = table(F, Z)
    if shape:
        refuse(f"{caller} fits one function, and each value of F has the shape {shape}", "give a number for each point")
    return values[:, 0], points


def flat(points: Array, like: Array) -> Array:
    return points.astype(like.dtype, copy=False).ravel()


def intervals_in(Z: Any) -> list[list[float]] | None:
    """A pair of ends, or a list or tuple of such pairs. Anything else is points."""
    ends = numbers(Z, "Z")
    if ends.shape[-1:] != (2,) or ends.ndim > (2 if isinstance(Z, tuple | list) else 1):
        return None
    pairs: list[list[float]] = real_numbers(ends, "the interval").reshape(-1, 2).tolist()
    return pairs
