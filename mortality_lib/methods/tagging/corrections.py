"""Side studies that measure what a tagging study cannot see by itself."""

import numpy as np

from mortality_lib.core import checks
from mortality_lib.core.errors import warn
from mortality_lib.core.estimate import Estimate, on_log_scale, proportion, transformed
from mortality_lib.methods.tagging.releases import recapture_ratio


def reporting_rate(
    *,
    released: float,
    returned: float,
    reward_released: float,
    reward_returned: float,
    level: float = 0.95,
) -> Estimate:
    """The reporting rate λ: the return rate of ordinary tags over that of high-reward tags.

    Assumes that every high-reward tag caught is reported, and that the reward changes nobody's
    fishing. Simpfendorfer et al. (2005), section 8.3.3.

    >>> reporting_rate(released=1000, returned=100, reward_released=200, reward_returned=40).value
    0.5
    """
    rate, relative_variance = recapture_ratio(
        ("released", released, "returned", returned),
        ("reward_released", reward_released, "reward_returned", reward_returned),
    )
    if rate > 1:
        warn(f"Ordinary tags came back more often than reward tags (λ = {rate:.2f}). Use λ = 1.")
    return on_log_scale(rate, rate * np.sqrt(relative_variance), level)


def tag_retention(*, both: float, one: float, level: float = 0.95) -> Estimate:
    """The chance that a tag stays on, from double-tagged fish: 2·both/(2·both + one).

    `both` fish came back with two tags and `one` with one, after about the same time at liberty.
    Assumes that the two tags are shed independently. Simpfendorfer et al. (2005), section 8.3.3.

    >>> round(tag_retention(both=81, one=18).value, 6)
    0.9
    """
    fish = checks.number(both, "both", at_least=0) + checks.number(one, "one", at_least=0)
    intact = proportion(both, checks.positive(fish, "both + one"), level)
    return transformed(intact, lambda share: 2 * share / (1 + share), 2 / (1 + intact.value) ** 2)
