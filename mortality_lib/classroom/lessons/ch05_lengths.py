"""Chapter 5: mortality from lengths."""

import mortality_lib as ml
from mortality_lib.classroom import artists
from mortality_lib.classroom.controls import Slider
from mortality_lib.classroom.exercises import Exercise
from mortality_lib.classroom.explorer import Explorer, explorer_axes
from mortality_lib.classroom.lesson import Lesson
from mortality_lib.presentation import style

LINF, K, TRUE_Z = 636, 0.226, 0.75


def growth_error() -> Explorer:
    lengths = ml.simulate_lengths(Z=TRUE_Z, linf=LINF, k=K, min_length=150, fish=3000, seed=5)
    midpoint, count = ml.length_frequency(lengths, bin_width=25).to_numpy().T
    (ax,) = explorer_axes()
    ax.set(xlim=(0, 11), ylim=(1, 9), xlabel="Relative age (years)", ylabel="ln(N/Δt)")
    points = artists.dots(ax, style.BLUE, "Simulated bins")
    fitted, truth = artists.line(ax, style.RED, "Fitted line"), artists.truth_line(ax, "True slope")
    style.legend_beside(ax)

    def update(linf: int, k: float) -> str:
        fit = ml.length_converted_catch_curve(
            midpoint, count, linf=linf, k=k, first_length=162.5, last_length=462.5
        )
        age, line = fit.regression.design[fit.used, 1], fit.regression.fitted[fit.used]
        points.set_data(age, fit.regression.y[fit.used])
        fitted.set_data(age, line)
        truth.set_data(age, line[0] - TRUE_Z * (age - age[0]))
        by_mean = ml.beverton_holt(lengths.mean(), linf=linf, k=k, min_length=150)
        return (
            f"True Z = {TRUE_Z}. Catch curve: Z = {artists.with_interval(fit.Z, 2)}. "
            f"Mean length: Z = {by_mean.Z.value:.2f}."
        )

    controls = {
        "linf": Slider("Assumed L∞ (mm)", LINF, 500, 800, 1),
        "k": Slider("Assumed K (per year)", K, 0.15, 0.35, 0.001),
    }
    description = "A simulated length-converted catch curve, drawn with the growth that you assume."
    return Explorer(description, update, [truth, fitted, points], controls)


def _crappie_Z(mean: float, min_length: float) -> float:
    return float(ml.beverton_holt(mean, linf=38, k=0.35, min_length=min_length).Z.value)


LESSON = Lesson(
    explorers={"growth error": growth_error},
    exercises=[
        Exercise(
            lambda: _crappie_Z(25, 20),
            "rate",
            hint="Z = K(L∞ − mean)/(mean − L′).",
            moral="These fish grow only 5 cm past L′ on average, so they cannot be living long.",
            mistakes={"Divide by the mean minus L′, not by the mean.": lambda: _crappie_Z(25, 0)},
        ),
        Exercise(
            lambda: ml.k_from_length_at_age(30, 3, linf=ml.linf_from_largest([55, 57, 59])),
            "number",
            hint="L∞ is the mean of the three divided by 0.95. Then K = −ln(1 − L/L∞)/age.",
            moral="Any error in this rough K passes straight into Z.",
            mistakes={
                "Divide the mean of the largest fish by 0.95 first.": lambda: (
                    ml.k_from_length_at_age(30, 3, linf=57)
                )
            },
        ),
        Exercise(
            lambda: 0.3 * (1 + 1.5),
            "rate",
            hint="Z = K(1 − slope), and the slope is negative.",
            moral="The 1 stands for the piling up of fish in the longer bins.",
            mistakes={"You need the 1 as well: Z = K(1 − slope).": lambda: 0.3 * 1.5},
        ),
    ],
)
