"""Chapter 22: your own data."""

import mortality_lib as ml
from mortality_lib.classroom.exercises import Exercise
from mortality_lib.classroom.lesson import Lesson
from mortality_lib.classroom.own_data.panel import Panel

_open_panels: list[Panel] = []


def panel() -> Panel:
    """A new panel. The last one is closed, so running the cell again leaks nothing."""
    while _open_panels:
        _open_panels.pop().close()
    _open_panels.append(Panel())
    return _open_panels[0]


def _spotted_bass_Z(plus_group: bool) -> float:
    bass = ml.load_data("box_6_2")
    return float(
        ml.catch_curve(bass["age"], bass["count"], first_age=2, plus_group=plus_group).Z.value
    )


def _lake_2_Z() -> float:
    lake = ml.load_data("box_6_6").query("lake == 'Lake 2'")
    return float(ml.chapman_robson(lake["age"], lake["count"], first_age=2, corrected=True).Z.value)


LESSON = Lesson(
    explorers={},
    exhibits={"panel": panel},
    exercises=[
        Exercise(
            lambda: _spotted_bass_Z(plus_group=True),
            "rate",
            hint="Type the path into the panel, and read the row for the plain regression.",
            moral="The file marks age 7 as a plus group, so it is not a point of the line.",
            mistakes={"That treats 7+ as exactly 7.": lambda: _spotted_bass_Z(plus_group=False)},
        ),
        Exercise(
            _lake_2_Z,
            "rate",
            hint="Choose Lake 2 in the menu for lake, under the settings.",
            moral="Its interval takes in the regression's 0.66 from chapter 4.",
        ),
        Exercise(
            lambda: ml.m_prior(ml.natural_mortality(tmax=12, k=0.25)).median.value,
            "rate",
            hint="Choose Life history, clear the sandbar's values, and type these two.",
            moral="Longevity and growth each get one vote.",
        ),
    ],
)
