"""The picture of a fit."""

import numpy as np

from ._arguments import Array
from ._results import Fit

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as missing:
    raise ImportError("ratmax: plot needs Matplotlib; install it with pip or conda") from missing

SHOWN_RADII = 4  # poles that are farther from the samples would squeeze them into a dot
WIDE_RATIO = 20  # places that span more, and crowd towards 0, get a logarithmic axis


def _is_wide(places: Array) -> bool:
    return bool(places.min() > 0 and places.mean() > np.median(places) * 2 and places.max() > WIDE_RATIO * places.min())


def _draw_error(axes: Axes, fit: Fit) -> None:
    points, values, weights = fit.samples
    label, places = "sample", np.arange(len(points))
    if not points.imag.any():
        label, places = "x", points.real
    elif not points.real.any():
        label, places = "Im z", points.imag
    order = np.argsort(places)
    order = order[weights[order] > 0]
    errors = (values[order] - fit(points[order])).reshape(len(order), -1) * weights[order, None]
    is_signed = errors.shape[1] == 1 and not np.iscomplexobj(errors)
    axes.plot(places[order], errors[:, 0] if is_signed else np.linalg.norm(errors, axis=1), label="error")
    if bound := max(fit.lower_bound, fit.pole_free_lower_bound):
        axes.axhline(bound, color="C3", linestyle="--", label="lower bound")
        if is_signed:
            axes.axhline(-bound, color="C3", linestyle="--")
    if fit.outliers:
        axes.plot(
            places[fit.outliers], np.full(len(fit.outliers), fit.error), "C3o", fillstyle="none", label="outliers"
        )
    axes.set(xlabel=label, ylabel="weighted error", xscale="log" if _is_wide(places) else "linear")
    axes.legend(loc="lower right")


def _draw_poles(axes: Axes, fit: Fit) -> None:
    points, poles = fit.samples[0], fit.poles()
    centre = points.mean()
    shown = poles[abs(poles - centre) <= SHOWN_RADII * abs(points - centre).max()]
    hidden = f" ({len(poles) - len(shown)} out of view)" if len(shown) < len(poles) else ""
    axes.plot(points.real, points.imag, ".", color="grey", markersize=2, label="samples")
    axes.plot(shown.real, shown.imag, "C3x", label="poles" + hidden)
    axes.set(xlabel="Re z", ylabel="Im z")
    axes.legend()


def draw(fit: Fit) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    figure.suptitle(f"degree {fit.degree}: error {fit.error:.5g}, {fit.status}")
    _draw_error(left, fit)
    _draw_poles(right, fit)
    return figure
