"""Regressions on length frequencies."""

from matplotlib.axes import Axes

from mortality_lib.core.regression import Regression
from mortality_lib.methods.lengths.frequencies import LengthCatchCurve, PowellWetherall
from mortality_lib.presentation import style


def _points(ax: Axes, line: Regression) -> None:
    x, used = line.design[:, 1], line.weights > 0
    ax.plot(x[used], line.y[used], "o", color=style.BLUE, label="In the fit")
    if not used.all():
        ax.plot(x[~used], line.y[~used], "o", color=style.BLUE, mfc="white", label="Left out")


def plot_length_catch_curve(curve: LengthCatchCurve, ax: Axes | None = None) -> Axes:
    ax, line = style.axes_or_new(ax), curve.regression
    _points(ax, line)
    x, y = line.design[curve.used, 1], line.fitted[curve.used]
    ax.plot(x, y, color=style.RED, label=f"Z = {curve.Z.value:#.3g}")
    unit = " (K × years)" if line.names[1] == "t′" else " (years)"
    ax.set(xlabel=line.names[1] + unit, ylabel=line.response)
    style.legend_beside(ax)
    return ax


def plot_powell_wetherall(fit: PowellWetherall, ax: Axes | None = None) -> Axes:
    ax, line = style.axes_or_new(ax), fit.regression
    _points(ax, line)
    first = int((line.weights > 0).argmax())
    x, y = [line.design[first, 1], fit.linf.value], [line.fitted[first], 0]
    ax.plot(x, y, color=style.RED, label=f"L∞ = {fit.linf.value:.1f}")
    ax.set(xlabel="Cut-off length L′", ylabel="Mean length above L′, less L′", ylim=(0, None))
    style.legend_beside(ax)
    return ax
