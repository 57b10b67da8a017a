import csv
import io
import re
from base64 import b64decode
from html import unescape

import numpy as np
import pytest

import mortality_lib as ml
from mortality_lib.classroom.own_data import report
from mortality_lib.classroom.own_data.panel import Panel
from mortality_lib.classroom.own_data.session import KINDS, File, load
from mortality_lib.inputs.bundled import DATA, NOTEBOOKS

LABEL = "=1+1 <img src=x onerror=alert(1)> $\\x$ ');import os#"


@pytest.fixture
def panel():
    panel = Panel()
    yield panel
    panel.close()


def give(panel, text, name="mine.csv"):
    panel.open(File(name, text.encode()), is_own=True)


def downloads(panel):
    return [
        b64decode(data).decode("utf-8-sig")
        for data in re.findall(r'base64,([^"]+)"', panel.downloads.value)
    ]


def rerun(page):
    variables = {}
    exec(unescape(re.search(r"<pre>(.*)</pre>", page, re.S)[1]), variables)
    return [value for name, value in variables.items() if name.startswith("fit_")]


@pytest.mark.parametrize("kind", KINDS)
def test_each_samples_report_reproduces_itself(panel, kind, monkeypatch):
    monkeypatch.chdir(NOTEBOOKS)
    panel.kind_menu.value = kind
    page, _ = downloads(panel)
    assert list(map(repr, rerun(page))) == list(map(repr, panel.analysis.results.values())) != []
    assert panel.analysis.headline in unescape(page)
    assert re.findall(r'(?:src|href)="(\w+):', page) == ["data"]


def test_the_limb_is_picked_in_real_ages(panel):
    panel.path.value = f'"{DATA / "box_6_3.csv"}"'
    first = panel.settings.inputs["first_age"]
    assert (first.value, [label for label, _ in first.options][:3]) == (2, ["1", "2", "3"])
    first.value = 3
    assert panel.analysis.results["Regression"].Z.value == pytest.approx(0.51122, abs=5e-6)
    first.value = 10
    assert "No method gave an estimate" in panel.results.value


def test_groups_can_be_compared_or_chosen(panel):
    panel.path.value = str(DATA / "box_6_6.csv")
    assert "P = 0.3746" in panel.results.value
    panel.settings.inputs["last_age"].value = 9
    panel.settings.inputs["group lake"].value = "Lake 2"
    assert panel.analysis.results["Regression"].Z.value == pytest.approx(0.65961, abs=5e-6)


def test_cpue_gets_only_the_regression(panel):
    give(panel, "age,cpue\n1,0.2\n2,0.1\n3,0.05\n")
    assert list(panel.analysis.results) == ["Regression"]


def test_an_unknown_column_can_be_chosen_after_the_refusal(panel):
    give(panel, "Alter;Stück\n1;80\n2;40\n3;20\n")
    assert "No header row" in panel.preview.value
    assert panel.results.value == panel.downloads.value == ""
    panel.reading.inputs["age"].value = "Alter"
    assert panel.analysis.results["Regression"].S.value == pytest.approx(0.5)


def test_the_samples_growth_is_never_applied_to_a_users_lengths(panel):
    panel.kind_menu.value = "Lengths"
    assert panel.analysis.results["Mean length"].Z.covers(0.75)
    panel.path.value = str(DATA / "simulated_lengths.csv")
    assert list(panel.analysis.results) == ["Powell–Wetherall"]
    panel.settings.inputs["linf"].value = "636"
    panel.settings.inputs["k"].value = "fast"
    assert "not a number" in panel.results.value
    panel.settings.inputs["k"].value = "1,200"
    assert "reads two ways" in panel.results.value
    panel.settings.inputs["k"].value = "0,226"
    assert panel.analysis.results["Mean length"].Z.covers(0.75)
    panel.settings.inputs["width"].value = "0"
    assert "above zero" in panel.results.value


@pytest.mark.parametrize(("width", "outcome"), [("12,5", "Z = "), ("wide", "not a number")])
def test_the_settings_come_back_whole_after_a_refused_reading(panel, width, outcome):
    panel.kind_menu.value = "Lengths"
    panel.settings.inputs["width"].value = width
    panel.reading.inputs["count"].value = "length_mm"
    assert "could not be read" in panel.preview.value
    assert panel.settings.view.layout.display == "none"
    panel.reading.inputs["count"].value = "(automatic)"
    assert list(panel.settings.inputs) == ["linf", "k", "width", "first_length", "last_length"]
    assert panel.settings.view.layout.display is None
    assert outcome in panel.results.value


def test_length_classes_keep_their_midpoints():
    file = File("x.csv", b"midpoint,n\n10,5\n20,90\n30,70\n40,50\n50,30\n60,10\n")
    analysis = load(KINDS["Lengths"], file, {}).analyse({"linf": 80, "k": 0.2, "first_length": 20})
    mean = np.average([20, 30, 40, 50, 60], weights=[90, 70, 50, 30, 10])
    assert analysis.results["Mean length"].Z.value == pytest.approx(0.2 * (80 - mean) / (mean - 15))


def test_telemetry_histories_are_recognised(panel):
    panel.kind_menu.value = "Capture histories"
    fish = ml.simulate_telemetry(fish=200, occasions=10, F=0.1, M=0.05, p=0.8, seed=2)
    give(panel, "\n".join(["history", *fish]))
    assert panel.analysis.results["Relocation model"].F.covers(0.1)


def test_labels_stay_text_in_html_csv_and_the_script(panel, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "site,age,n\n" + "".join(
        f"{s},{a},{n // a**2}\n" for s, n in ((LABEL, 90), ("b", 70)) for a in (1, 2, 3, 4)
    )
    (tmp_path / "=cmd.csv").write_text(text)
    give(panel, text, "=cmd.csv")
    page, table = downloads(panel)
    assert "<img src=x" not in page + panel.preview.value + panel.results.value
    assert "&lt;img src=x" in page
    cells = [cell for row in csv.reader(io.StringIO(table)) for cell in row]
    assert any(LABEL in cell for cell in cells)
    assert not any(cell.startswith("=") for cell in cells)
    legend = report.figure_of(panel.analysis)[0].axes[0].get_legend()
    assert legend.get_texts()[0].get_text().startswith(LABEL)
    panel.settings.inputs["group site"].value = LABEL
    assert list(map(repr, rerun(downloads(panel)[0]))) == list(
        map(repr, panel.analysis.results.values())
    )
