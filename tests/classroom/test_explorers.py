import gc
import io
import weakref

import numpy as np
import pytest
from ipywidgets.widgets import widget as widget_registry
from matplotlib import pyplot
from PIL import Image

import mortality_lib as ml
from mortality_lib.classroom import artists
from mortality_lib.classroom.controls import Slider
from mortality_lib.classroom.explorer import Explorer, explorer_axes
from mortality_lib.classroom.lesson import lesson_modules

EXPLORERS = [
    (chapter, name) for chapter in lesson_modules() for name in ml.open_lesson(chapter).explorers
]


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


@pytest.mark.parametrize(("chapter", "name"), EXPLORERS)
def test_every_control_survives_both_ends_does_something_and_resets(chapter, name):
    explorer = ml.open_lesson(chapter).explore(name)
    explorer.build_widgets()
    assert explorer.read().has_estimate

    def shown():
        return bytes(explorer.image.value), explorer.summary.value

    start = shown()
    for key, control in explorer.controls.items():
        seen = {start}
        for end in control.ends():
            explorer.inputs[key].value = end
            assert explorer.inputs[key].value == end
            assert "nan" not in explorer.summary.value.lower().split()
            seen.add(shown())
        explorer.reset()
        assert shown() == start
        # Release deaths need some fish to be released first.
        assert len(seen) > 1 or (chapter, key) == (7, "dying")
    for corner in (0, -1):
        assert explorer.read(**{k: c.ends()[corner] for k, c in explorer.controls.items()}).text


def toy(update):
    (ax,) = explorer_axes()
    ax.set(xlim=(0, 9), ylim=(0, 9))
    line = artists.line(ax, "red")

    def move(x):
        line.set_data([1, 8], [1, x])
        return update(x, ax)

    explorer = Explorer("A toy", move, [line], {"x": Slider("x", 2, 1, 20)})
    explorer.build_widgets()
    return explorer


@pytest.mark.parametrize("rescales", [False, True])
def test_a_blitted_frame_equals_a_full_drawing(rescales):
    explorer = toy(lambda x, ax: str(ax.set_ylim(0, x + 1) if rescales else x))
    for x in (8, 5):
        explorer.inputs["x"].value = x
    full = io.BytesIO()
    explorer.figure.set_layout_engine("none")
    explorer.figure.savefig(full, format="png")
    assert (pixels(explorer.image.value) == pixels(full.getvalue())).all()


def test_moves_during_a_redraw_collapse_to_the_newest():
    drawn = []

    def update(x, _):
        drawn.append(x)
        for later in (4, 5, 6) * (x == 3):
            explorer.inputs["x"].value = later
        return str(x)

    explorer = toy(update)
    explorer.inputs["x"].value = 3
    assert drawn == [2, 3, 6]


def test_no_estimate_is_a_sentence_but_a_bug_raises():
    explorer = toy(lambda x, _: str(ml.rates(A=x / 10).Z / (x - 5)))
    explorer.inputs["x"].value = 10
    assert explorer.summary.value.startswith("No estimate. A = 1.0 leaves no survivors")
    with pytest.raises(ZeroDivisionError):
        explorer.inputs["x"].value = 5
    explorer.inputs["x"].value = 6
    assert "No estimate" not in explorer.summary.value


@pytest.mark.parametrize(
    "run_cell",
    [lambda: ml.open_lesson(3).explore("limb"), lambda: ml.open_lesson(22).show("panel")],
)
def test_running_a_cell_again_leaks_no_widget_or_figure(run_cell):
    first = run_cell()
    first._repr_mimebundle_()
    live, reference = len(widget_registry._instances), weakref.ref(first)
    del first
    for _ in range(3):
        run_cell()._repr_mimebundle_()
    gc.collect()
    assert len(widget_registry._instances) == live
    assert reference() is None
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("method", ["Z minus a predicted M", "Z on effort"])
def test_the_method_finder_lets_z_come_from_ages_or_from_lengths(method):
    finder = ml.open_lesson(0).explore("which method")
    assert method in finder.read(ages=True, traits=True, effort=True).text
    assert method in finder.read(ages=False, lengths=True, traits=True, effort=True).text
    assert method not in finder.read(ages=False, lengths=True, effort=True).text
