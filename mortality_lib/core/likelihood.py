"""Maximum likelihood for groups of animals that each meet one of several fates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from mortality_lib.core.checks import listing
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.types import Flags, Floats

# Parameters -> each group's chance of each observed fate (groups × fates), and its derivatives
# (groups × fates × parameters). Whatever chance is left over is that of never being seen.
Model = Callable[[Floats], tuple[Floats, Floats]]

# Bounds are kept this far inside their limits, so that models may take logarithms.
EDGE = 1e-9
SMALLEST_CHANCE = 1e-200
SMALLEST_UNSEEN_CHANCE = 1e-7
RESTARTS = 6
# Twice the log-likelihood that a Newton step could still gain.
CONVERGED = 1e-5
SMALLEST_EXPECTED = 2.0


@dataclass(frozen=True, eq=False)
class MultinomialFit:
    """Estimates, and how far to trust them. A parameter that is not identifiable is NaN.

    `observed` and `expected` end with a column for the animals never seen. `log_likelihood`
    leaves out the multinomial coefficients, which are the same for every model of the data.
    """

    names: tuple[str, ...]
    values: Floats
    covariance: Floats
    on_bound: Flags
    identifiable: Flags
    free_parameters: int
    log_likelihood: float
    observed: Floats
    expected: Floats

    @property
    def se(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def aic(self) -> float:
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @property
    def residuals(self) -> Floats:
        """(observed − expected)/√expected for each observed fate; NaN where it cannot happen."""
        expected = np.where(self.expected > 1e-5, self.expected, np.nan)
        return ((self.observed - expected) / np.sqrt(expected))[:, :-1]

    def problems(self) -> list[str]:
        names, sentences = np.array(self.names), []
        if not self.identifiable.all():
            sentences.append(
                f"Not identifiable from these data, so not estimated: "
                f"{listing(names[~self.identifiable])}. Try a model with fewer parameters."
            )
        if (stuck := self.on_bound & self.identifiable).any():
            where = (f"{n} = {v:g}" for n, v in zip(names[stuck], self.values[stuck], strict=True))
            sentences.append(
                f"On a bound, so without a standard error: {listing(where)}. "
                "The other standard errors take that as known, and are too small."
            )
        return sentences


@dataclass(frozen=True)
class GoodnessOfFit:
    """Pearson's test. `c_hat` above 1 means more scatter than the model allows for."""

    chi_square: float
    df: int

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.df, self.chi_square)) if self.df > 0 else np.nan

    @property
    def c_hat(self) -> float:
        return self.chi_square / self.df if self.df > 0 else np.nan

    def __repr__(self) -> str:
        if self.df <= 0:
            return "No degrees of freedom are left to test the fit."
        p = "< 0.001" if self.p_value < 0.001 else f"= {self.p_value:.3f}"
        return f"χ² = {self.chi_square:.2f} on {self.df} df, P {p}; ĉ = {self.c_hat:.2f}."


def goodness_of_fit(fit: MultinomialFit) -> GoodnessOfFit:
    """Within each group, fates expected fewer than twice are pooled, as χ² is poor for them."""
    chi_square, cells = 0.0, 0
    for observed, expected in zip(fit.observed, fit.expected, strict=True):
        if not observed.any():
            continue
        order = np.argsort(expected)
        rare = np.count_nonzero(expected < SMALLEST_EXPECTED)
        # Take in one more fate if the rare ones together are still too rare.
        rare += expected[order[:rare]].sum() < SMALLEST_EXPECTED
        starts = [0, *range(rare, len(order))]
        seen, due = (np.add.reduceat(row[order], starts) for row in (observed, expected))
        chi_square += float(((seen - due) ** 2 / due).sum())
        cells += len(starts) - 1
    return GoodnessOfFit(chi_square, cells - fit.free_parameters + int(fit.on_bound.sum()))


class _Likelihood:
    def __init__(self, released: Floats, counts: Floats, model: Model) -> None:
        self.released, self.counts, self.model = released, counts, model
        self.unseen = released - counts.sum(1)

    def negative_log(self, values: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood, and its gradient."""
        chances, slopes = self.model(values)
        chances = np.maximum(chances, SMALLEST_CHANCE)
        left = 1 - chances.sum(1)
        # Where the seen fates add to more than 1, a parabola continues the logarithm and leads
        # the search back.
        safe = np.maximum(left, SMALLEST_UNSEEN_CHANCE)
        excess = (safe - left) / safe
        pull = np.where(excess > 0, np.maximum(self.unseen, 1), self.unseen)
        total = (self.counts * np.log(chances)).sum() + self.unseen @ np.log(safe)
        total -= self.unseen @ excess + pull @ excess**2 / 2
        score = self.counts / chances - ((self.unseen + pull * excess) / safe)[:, None]
        return -float(total), -score.ravel() @ slopes.reshape(score.size, -1)

    def cells(self, values: Floats) -> tuple[Floats, Floats]:
        """The model with its never-seen column added."""
        chances, slopes = self.model(values)
        return (
            np.column_stack([chances, np.maximum(1 - chances.sum(1), 0)]),
            np.concatenate([slopes, -slopes.sum(1, keepdims=True)], axis=1),
        )

    def expected_information(self, values: Floats) -> Floats:
        chances, slopes = self.cells(values)
        weights = np.sqrt(self.released[:, None] / np.maximum(chances, EDGE))
        weighted = (slopes * weights[..., None]).reshape(-1, len(values))
        return np.asarray(weighted.T @ weighted)

    def observed_information(self, values: Floats, free: Flags, steps: Floats) -> Floats:
        gradient = self.negative_log(values)[1]
        rows = [self.negative_log(values + shift)[1] - gradient for shift in np.diag(steps)[free]]
        hessian = np.reshape(rows, (-1, len(values)))[:, free] / steps[free, None]
        return np.asarray(hessian + hessian.T) / 2


def fit_multinomial(
    released: Floats,
    counts: Floats,
    model: Model,
    *,
    names: Sequence[str],
    start: Floats,
    upper: Floats,
) -> MultinomialFit:
    """Fit parameters between 0 and `upper` to `counts` (groups × fates) of `released` animals.

    Standard errors come from the observed information. Failure to converge is an error; a
    parameter on a bound, or one that is not identifiable, gets a warning and no standard error.
    """
    likelihood = _Likelihood(released, counts, model)
    values = _maximise(likelihood, np.clip(start, EDGE, upper - EDGE), upper)
    on_bound = _on_bound(values, upper)
    chances, slopes = likelihood.cells(values)
    identifiable, rank = _identifiable(slopes[released > 0].reshape(-1, len(values)))
    covariance = _covariance(likelihood, values, ~on_bound, upper)
    covariance[~identifiable, :] = covariance[:, ~identifiable] = np.nan
    snapped = np.where(on_bound, np.where(values < upper / 2, 0, upper), values)
    fit = MultinomialFit(
        names=tuple(names),
        values=np.where(identifiable, snapped, np.nan),
        covariance=covariance,
        on_bound=on_bound,
        identifiable=identifiable,
        free_parameters=rank,
        log_likelihood=-likelihood.negative_log(values)[0],
        observed=np.column_stack([counts, likelihood.unseen]),
        expected=released[:, None] * chances,
    )
    for problem in fit.problems():
        warn(problem)
    return fit


def _on_bound(values: Floats, upper: Floats) -> Flags:
    return (values < 100 * EDGE) | (values > upper - 100 * EDGE)


def _maximise(likelihood: _Likelihood, values: Floats, upper: Floats) -> Floats:
    def scaled(point: Floats, scale: Floats) -> tuple[float, Floats]:
        height, gradient = likelihood.negative_log(point * scale)
        return height, gradient * scale

    information = likelihood.expected_information(values)
    for _ in range(RESTARTS):
        # In units of its own standard error, each parameter bends the likelihood about equally.
        scale = 1 / np.sqrt(np.clip(np.diag(information), 1, 1e8))
        search = optimize.minimize(
            scaled,
            values / scale,
            args=(scale,),
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(EDGE / scale, (upper - EDGE) / scale),
            options={"ftol": 1e-15, "gtol": 1e-5, "maxiter": 1000, "maxcor": 30, "maxls": 50},
        )
        values = search.x * scale
        gradient = search.jac / scale
        held = _on_bound(values, upper) & ((gradient > 0) == (values < upper / 2))
        information = likelihood.expected_information(values)
        inverse = _pseudo_inverse(information[np.ix_(~held, ~held)])
        if gradient[~held] @ inverse @ gradient[~held] < CONVERGED:
            return values
    raise MortalityError(
        "The likelihood fit did not converge, so there are no estimates. "
        "The data may be too sparse for this model: try one with fewer parameters."
    )


def _pseudo_inverse(information: Floats) -> Floats:
    scale = np.sqrt(np.maximum(np.diag(information), 1e-6))
    scales = np.outer(scale, scale)
    return np.asarray(np.linalg.pinv(information / scales, rtol=1e-6, hermitian=True) / scales)


def _identifiable(slopes: Floats) -> tuple[Flags, int]:
    """A parameter is not identifiable if some change that involves it alters no probability."""
    slopes = np.where(np.abs(slopes) < 100 * EDGE, 0, slopes)
    sizes = np.linalg.norm(slopes, axis=0)
    unit = slopes / np.where(sizes > 0, sizes, 1)
    strengths, directions = np.linalg.eigh(unit.T @ unit)
    flat = strengths < 1e-12
    return np.linalg.norm(directions[:, flat], axis=1) < 1e-3, int((~flat).sum())


def _covariance(likelihood: _Likelihood, values: Floats, free: Flags, upper: Floats) -> Floats:
    steps = 1e-6 * np.minimum(values, upper - values)
    block = _pseudo_inverse(likelihood.observed_information(values, free, steps))
    covariance = np.full((len(values),) * 2, np.nan)
    covariance[np.ix_(free, free)] = block
    not_a_peak = np.diag(covariance) <= 0
    covariance[not_a_peak, :] = covariance[:, not_a_peak] = np.nan
    return covariance
