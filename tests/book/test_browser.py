"""The workbook in real JupyterLab, as a student meets it."""

import os

import pytest
from playwright.sync_api import expect

import mortality_lib as ml
from mortality_lib.classroom.lesson import lesson_modules
from tools.lab import PATIENCE_MS, find_chromium, jupyterlab, run_all

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_MS / 4)
ERRORS = (
    '[data-mime-type="application/vnd.jupyter.stderr"], .jupyter-widgets-error-widget, '
    '[data-mime-type="application/vnd.jupyter.error"], mjx-merror'
)


@pytest.fixture(scope="module")
def lab():
    chromium = find_chromium()
    if chromium is None and not os.environ.get("CI"):
        pytest.skip("No Chromium found. Install it, or run: python -m playwright install chromium")
    with jupyterlab(chromium) as lab:
        yield lab


def nudge(explorer):
    if explorer.locator(".noUi-handle").count():
        handle = explorer.locator(".noUi-handle").first
        is_at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        handle.press("PageDown" if is_at_top else "PageUp")
    else:
        explorer.locator("input[type=checkbox]").first.click()


@pytest.mark.parametrize("chapter", lesson_modules())
def test_a_chapter_shows_its_pictures_unrun_then_runs_with_live_widgets(lab, chapter):
    with lab.chapter(chapter) as page:
        expect(page.locator(".jp-Dialog")).to_have_count(0)
        pictures = (
            next(lab.root.glob(f"notebooks/{chapter:02d}_*.ipynb"))
            .read_bytes()
            .count(b'"image/png": "')
        )
        expect(page.locator(".jp-RenderedImage img")).to_have_count(pictures)
        run_all(page)
        explorers = page.locator(".mortality-explorer")
        expect(explorers).to_have_count(len(ml.open_lesson(chapter).explorers))
        expect(
            page.locator(".jp-RenderedImage img, .widget-image, .mortality-results img")
        ).to_have_count(pictures)
        for explorer in explorers.all():
            picture = explorer.locator("img")
            before = picture.get_attribute("src")
            nudge(explorer)
            expect(picture).not_to_have_attribute("src", before)
        expect(page.locator(ERRORS)).to_have_count(0)


def test_moving_a_slider_changes_the_figure_and_z(lab):
    with lab.chapter(3) as page:
        run_all(page)
        explorer = page.locator(".mortality-explorer").first
        expect(explorer).to_contain_text("Z = 0.511")
        before = explorer.locator("img").screenshot()
        explorer.locator(".noUi-handle").first.press("Home")
        expect(explorer).to_contain_text("Z = 0.398")
        assert explorer.locator("img").screenshot() != before
        explorer.get_by_role("button", name="Reset").click()
        expect(explorer).to_contain_text("Z = 0.511")


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.locator(".mortality-panel").get_by_role("button", name="Upload").click()
    chooser.value.set_files(path)


def test_a_messy_upload_gives_z_and_a_report_and_a_bad_one_a_sentence(lab, tmp_path):
    messy, bad = tmp_path / "Lac Léman.csv", tmp_path / "bad.csv"
    rows = [
        f" {age} ; {count},0" for age, count in enumerate([491, 155, 100, 30, 49, 16, 6], start=2)
    ]
    lines = ["Relevé 2024", "", "AGE (years);Number", *rows, "9+;3", ";", "Total;850"]
    messy.write_bytes("\r\n".join(lines).encode("utf-16"))
    # The padding takes the file past the size at which Jupyter would drop it by default.
    bad.write_text("age,n\n1,50\n2,<b>many</b>\n" + (" " * 999 + "\n") * 12_000)
    with lab.chapter(22) as page:
        run_all(page)
        panel = page.locator(".mortality-panel")
        upload(page, messy)
        # These are the fish of Lake 2 in Box 6.6, whose printed slope is −0.65961.
        regression = panel.locator("tr").filter(has=page.get_by_text("Regression", exact=True))
        expect(regression).to_contain_text("0.660")
        with page.expect_download() as download:
            panel.get_by_text("Download the report").click()
        report = download.value.path().read_text(encoding="utf-8")
        assert "Lac Léman.csv" in report
        assert ">0.660<" in report
        upload(page, bad)
        expect(panel).to_contain_text(
            "Row 3, column 'n' holds '<b>many</b>', which is not a number"
        )
        expect(regression).to_have_count(0)
        expect(page.locator(ERRORS)).to_have_count(0)
