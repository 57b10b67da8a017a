"""Yield curves, compensation and priors."""

import numpy as np
from matplotlib.axes import Axes

from mortality_lib.methods.management.compensation import Compensation, total_mortality_at
from mortality_lib.methods.management.yields import YieldPerRecruit
from mortality_lib.methods.natural.priors import Prior
from mortality_lib.presentation import style


def plot_yield(curve: YieldPerRecruit, ax: Axes | None = None) -> Axes:
    ax = style.axes_or_new(ax)
    F = np.linspace(0, np.fmax(5 * curve.f_01.value, 1.5 * curve.f_max.value), 200)
    ax.plot(F, curve.at(F), color=style.BLUE)
    points = {"F0.1": (curve.f_01, "s", style.GREEN), "Fmax": (curve.f_max, "o", style.RED)}
    for name, (rate, marker, colour) in points.items():
        if np.isfinite(rate.value):
            label = f"{name} = {rate.value:.2f}"
            ax.plot(rate.value, curve.at(rate.value), marker, color=colour, ms=8, label=label)
    ax.set(xlabel="F (per year)", ylabel="Yield per recruit", xlim=(0, None), ylim=(0, None))
    style.legend_beside(ax)
    return ax


def plot_compensation(fit: Compensation, ax: Axes | None = None) -> Axes:
    ax, u = style.axes_or_new(ax), np.linspace(0, fit.u.max(), 50)
    ax.plot(fit.u, fit.A, "o", color=style.BLUE, label="One stock")
    curves = {
        "Additive": (0, ":", style.GREY),
        f"Fitted, c = {fit.compensation.value:.2f}": (fit.compensation.value, "-", style.RED),
        "Compensatory": (1, "-.", style.GREY),
    }
    for label, (degree, dashes, colour) in curves.items():
        ax.plot(u, total_mortality_at(u, fit.M.value, degree), dashes, color=colour, label=label)
    ax.set(xlabel="Exploitation rate u", ylabel="Annual mortality A", xlim=(0, None))
    style.legend_beside(ax)
    return ax


def plot_prior(prior: Prior, ax: Axes | None, label: str) -> Axes:
    ax = style.axes_or_new(ax)
    x = np.linspace(
        prior.low, prior.high if np.isfinite(prior.high) else prior.quantile(0.999), 300
    )
    ax.fill_between(x, prior.pdf(x), color=style.BLUE, alpha=0.2, linewidth=0)
    ax.plot(x, prior.pdf(x), color=style.BLUE)
    ax.set(xlabel=label, ylabel="Probability density", ylim=(0, None))
    return ax
