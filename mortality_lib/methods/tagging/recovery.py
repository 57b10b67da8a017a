"""What the tag-recovery models share: their table of returns and their measures of fit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from mortality_lib.core.likelihood import GoodnessOfFit, MultinomialFit, goodness_of_fit
from mortality_lib.core.result import Result
from mortality_lib.core.types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class RecoveryFit(Result):
    """A model of tag returns. `expected` and `residuals` are releases × recovery years."""

    likelihood: MultinomialFit
    method: str
    level: float

    @property
    def aic(self) -> float:
        return self.likelihood.aic

    @property
    def fit(self) -> GoodnessOfFit:
        return goodness_of_fit(self.likelihood)

    @property
    def expected(self) -> Floats:
        return self.likelihood.expected[:, :-1]

    @property
    def residuals(self) -> Floats:
        return self.likelihood.residuals

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The residuals, laid out as the table of returns."""
        from mortality_lib.presentation.plots.tagging import plot_residuals

        return plot_residuals(self.residuals, ax)

    def _title(self) -> str:
        return self.method

    def _notes(self) -> list[str]:
        return [f"AIC = {self.aic:.1f}. {self.fit!r}", *self.likelihood.problems()]
