"""M from the ages that a length limit protects."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core.errors import MortalityError
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.regression import least_squares
from mortality_lib.core.result import Result
from mortality_lib.methods.ages.variations import split_catch_curve


@dataclass(frozen=True, repr=False, eq=False)
class ProtectedAges(Result):
    """M from the protected ages, Z from the fished ones, and their difference F."""

    M: Estimate
    F: Estimate
    Z: Estimate
    level: float

    def _title(self) -> str:
        return "M and F from a catch curve with a bend"

    def _rows(self) -> dict[str, Estimate]:
        return {"M, protected ages": self.M, "Z, fished ages": self.Z, "F": self.F}


def protected_ages(
    age: ArrayLike,
    count: ArrayLike,
    *,
    first_age: float,
    legal_age: float,
    last_age: float | None = None,
    plus_group: ArrayLike = False,
    level: float = 0.95,
) -> ProtectedAges:
    """Fit ln(count) = a − M·age − F·(years past `legal_age`), with rates per year.

    One bent line gives F an interval, which two separate lines would not. Ages are weighted by
    their fitted catch, as the variance of a log count is about 1/count. Assumes that protected fish
    suffer no poaching or release deaths, and that M does not change with age. Miranda and Bettoli
    (2007), section 6.6.2.

    >>> fit = protected_ages(range(5), [400, 200, 100, 25, 6.25], first_age=0, legal_age=2)
    >>> round(fit.M.value, 3), round(fit.F.value, 3)
    (0.693, 0.693)
    """
    split = split_catch_curve(
        age,
        count,
        first_age=first_age,
        split_age=legal_age,
        last_age=last_age,
        plus_group=plus_group,
    )
    if split.young.count.ndim > 1:
        raise MortalityError("protected_ages takes one sample: give count as a single list.")
    used = split.young.used | split.old.used
    ages, log_catch = split.young.age[used], np.log(split.young.count[used])
    design = np.column_stack([np.ones(len(ages)), ages, np.maximum(ages - legal_age, 0)])
    names = ("Intercept", "Age", "Years past legal age")
    first_pass = least_squares(design, log_catch, names=names)
    fit = least_squares(design, log_catch, np.exp(first_pass.fitted), names=names)
    M, F, Z = (fit.combination(row, level) for row in ((0, -1, 0), (0, 0, -1), (0, -1, -1)))
    return ProtectedAges(M, F, Z, level)
