"""Catch curves."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from mortality_lib.core.errors import MortalityError
from mortality_lib.core.types import Flags, Floats
from mortality_lib.methods.ages.comparison import CurveComparison
from mortality_lib.methods.ages.curves import CatchCurve
from mortality_lib.methods.ages.poisson import PoissonCatchCurve
from mortality_lib.methods.ages.variations import SplitCatchCurve
from mortality_lib.presentation import style


def label_catch_axes(ax: Axes) -> None:
    ax.set(xlabel="Age (years)", ylabel="ln(catch)")
    style.whole_number_ticks(ax)


def _points(
    ax: Axes, curve: CatchCurve, used: Flags, colour: str, marker: str = "o", labelled: bool = True
) -> None:
    _require_one_sample(curve.count)
    unused = ~used & (curve.count > 0)
    for chosen, fill, label in ((used, colour, "In the fit"), (unused, "white", "Left out")):
        if chosen.any():
            x, y = curve.age[chosen], np.log(curve.count[chosen])
            ax.plot(x, y, marker, color=colour, mfc=fill, label=label if labelled else None)


def _line(ax: Axes, curve: CatchCurve, colour: str, name: str = "") -> None:
    x, y = curve.age[curve.used], curve.regression.fitted[curve.used]
    ax.plot(x, y, color=colour, label=f"{name}Z = {curve.Z.value:#.3g}")


def plot_catch_curve(curve: CatchCurve, ax: Axes | None = None) -> Axes:
    ax = style.axes_or_new(ax)
    _points(ax, curve, curve.used, style.BLUE)
    _line(ax, curve, style.RED)
    label_catch_axes(ax)
    style.legend_beside(ax)
    return ax


def plot_split_curve(split: SplitCatchCurve, ax: Axes | None = None) -> Axes:
    ax = style.axes_or_new(ax)
    _points(ax, split.young, split.young.used | split.old.used, style.BLUE)
    _line(ax, split.young, style.GREEN, "Young: ")
    _line(ax, split.old, style.RED, "Old: ")
    label_catch_axes(ax)
    style.legend_beside(ax)
    return ax


def plot_comparison(comparison: CurveComparison, ax: Axes | None = None) -> Axes:
    ax = style.axes_or_new(ax)
    lines = []
    looks = cycle(zip(style.PALETTE, style.MARKERS, strict=True))
    for (group, curve), (colour, marker) in zip(comparison.curves.items(), looks, strict=False):
        _points(ax, curve, curve.used, colour, marker, labelled=False)
        _line(ax, curve, colour, f"{group}: ")
        # Marks no point of the line, but puts the group's marker in the legend.
        ax.lines[-1].set(marker=marker, markevery=[])
        lines.append(ax.lines[-1])
    label_catch_axes(ax)
    style.legend_beside(ax, lines)
    return ax


def plot_poisson_curve(curve: PoissonCatchCurve, ax: Axes | None = None) -> Axes:
    _require_one_sample(curve.count)
    ax = style.axes_or_new(ax)
    ax.plot(curve.age, curve.count, "o", color=style.BLUE, label="Caught", clip_on=False)
    ax.plot(curve.age, curve.expected, color=style.RED, label=f"Z = {curve.Z.value:#.3g}")
    label_catch_axes(ax)
    ax.set(ylabel="Number of fish", ylim=(0, None))
    style.legend_beside(ax)
    return ax


def _require_one_sample(count: Floats) -> None:
    if count.ndim > 1:
        raise MortalityError("A catch curve can be plotted for one sample, not for replicates.")
