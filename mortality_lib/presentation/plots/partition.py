"""Lines and parabolas whose intercept is M."""

import numpy as np
from matplotlib.axes import Axes

from mortality_lib.methods.partition.effort import ZOnEffort
from mortality_lib.methods.partition.production import ProductionModel
from mortality_lib.presentation import style


def plot_z_on_effort(fit: ZOnEffort, ax: Axes | None = None) -> Axes:
    ax, ends = style.axes_or_new(ax), np.array([0, fit.effort.max()])
    ax.plot(fit.effort, fit.Z, "o", color=style.BLUE, label="One year")
    ax.plot(ends, fit.M.value + fit.q.value * ends, color=style.RED, label="Z = M + q × effort")
    ax.plot(0, fit.M.value, "s", color=style.GREEN, clip_on=False, label=f"M = {fit.M.value:.2f}")
    ax.set(xlabel="Fishing effort", ylabel="Z (per year)", xlim=(0, None))
    ax.set_ylim(bottom=min(0, 1.2 * fit.M.value))
    style.legend_beside(ax)
    return ax


def plot_production(fit: ProductionModel, ax: Axes | None = None) -> Axes:
    ax, parabola = style.axes_or_new(ax), fit.regression
    Z = np.linspace(fit.M.value, 2 * fit.z_msy.value - fit.M.value, 100)
    ax.plot(parabola.design[:, 1], parabola.y, "o", color=style.BLUE, label="One year")
    ax.plot(Z, np.polyval(parabola.coefficients[::-1], Z), color=style.RED, label="Parabola")
    ax.plot(fit.M.value, 0, "s", color=style.GREEN, clip_on=False, label=f"M = {fit.M.value:.2f}")
    ax.set(xlabel="Z (per year)", ylabel="Yield", xlim=(min(0, fit.M.value), None), ylim=(0, None))
    style.legend_beside(ax)
    return ax
