"""What the prose says a moved control will show. nbval cannot see this, as it moves none."""

import pytest

import mortality_lib as ml
from mortality_lib.inputs.bundled import NOTEBOOKS

# Chapter, explorer, settings, what the prose says, what the explorer says.
CLAIMS = [
    (1, "fates", {"F": 0.5}, "fall to 240", "336 caught and 240 dead"),
    (1, "fates", {"F": 1.0}, "from 336 to 547", "547 caught"),
    (2, "first age", {"first": 1}, "0.87 by Heincke", "Heincke: S = 0.865"),
    (2, "first age", {"first": 1}, "0.70 by Chapman", "Robson: S = 0.70"),
    (2, "likelihood", {"fish": 50}, "stays at 0.579", "best S is 0.579"),
    (3, "limb", {"first": 1}, "down to 0.398", "Z = 0.398"),
    (3, "recruitment", {"trend": -15}, "near 0.34", "Estimated Z = 0.34"),
    (4, "power", {}, "one time in five", "20% of"),
    (4, "power", {"cv": 0}, "above 90%", "98% of"),
    (5, "growth error", {"k": 0.271}, "the same 20%", "Z = 0.89"),
    (6, "recaptures", {"r15": 25}, "0.65 to 0.95", ": 0.950,"),
    (7, "hidden fishing", {"reporting": 80}, "0.34 to 0.18", "M = 0.18"),
    (7, "hidden fishing", {"reporting": 65}, "no estimate at all", "No estimate"),
    (8, "size limit", {"limit": 450}, "here 441 mm", "above 440.9"),
    (9, "compensation", {"max_F": 0.2}, "both extremes", "-0.51 to 1.63"),
    (9, "compensation", {"max_F": 0.2, "stocks": 60}, "takes 60 stocks", "0.11 to 0.84"),
    (12, "threshold", {"immature": 0.3}, "bear 0.369", "0.369, so this stock persists"),
    (12, "threshold", {"mature": 0.3}, "falls well short", "declines"),
    (15, "reporting", {"percent": 50}, "$F$ doubles", "F = 0.36"),
    (15, "mixing", {"factor": 0.5}, "much too low", "M = 0.07"),
    (17, "guesses", {"M": 0.3}, "50% too high", "+50% at age 1"),
    (20, "methods and prior", {"stock": "Gulf blacktip"}, "is 0.269", "M = 0.269"),
    (
        20,
        "methods and prior",
        {"stock": "Gulf blacktip", "methods": "The four that use size"},
        "give 0.183",
        "M = 0.183",
    ),
    (21, "choices", {"dry": 20}, "13.8% to 5.2%", "5.2% of pups"),
]


@pytest.mark.parametrize(("chapter", "name", "settings", "prose", "reading"), CLAIMS)
def test_the_prose_agrees_with_the_explorer(chapter, name, settings, prose, reading):
    assert prose in next(NOTEBOOKS.glob(f"text/{chapter:02d}_*.md")).read_text(encoding="utf-8")
    assert reading in ml.open_lesson(chapter).explore(name).read(**settings).text
