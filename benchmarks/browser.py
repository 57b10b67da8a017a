"""One explorer in real JupyterLab: a single move, and a fast drag that must not queue up."""

import statistics
import sys

from benchmarks.timing import print_table
from tools.lab import find_chromium, jupyterlab, run_all

DRAG_STEPS = 200
WATCH = """element => {
    window.frames_at = []; window.inputs_at = [];
    element.querySelector('img').addEventListener('load', () => frames_at.push(performance.now()));
    for (const type of ['keydown', 'mousemove'])
        document.addEventListener(type, () => inputs_at.push(performance.now()), true);
}"""
LAST_DELAY = "frames_at.at(-1) - inputs_at.at(-1)"


def run() -> None:
    with (
        jupyterlab(find_chromium() or sys.exit("No Chromium found.")) as lab,
        lab.chapter(1) as page,
    ):
        run_all(page)
        explorer = page.locator(".mortality-explorer")
        # M has 2,000 steps, so every pixel of a drag is a new value.
        handle = explorer.locator(".noUi-handle").nth(1)
        handle.scroll_into_view_if_needed()
        page.wait_for_timeout(2000)
        explorer.evaluate(WATCH)
        delays = []
        for _ in range(20):
            handle.press("PageUp")
            page.wait_for_timeout(400)
            delays.append(page.evaluate(LAST_DELAY))
        track = explorer.locator(".noUi-base").nth(1).bounding_box()
        assert track is not None
        handle.hover()
        page.mouse.down()
        page.evaluate("frames_at.length = inputs_at.length = 0")
        for share in (0.95, 0.05):
            page.mouse.move(track["x"] + share * track["width"], track["y"], steps=DRAG_STEPS // 2)
        page.mouse.up()
        page.wait_for_timeout(3000)
        moves, frames, length = page.evaluate(
            "[inputs_at.length, frames_at.length, inputs_at.at(-1) - inputs_at[0]]"
        )
        rows = [
            ["Key press to new picture, median of 20", f"{statistics.median(delays):.0f} ms"],
            ["Drag", f"{moves} moves in {length / 1000:.1f} s gave {frames} pictures"],
            ["End of the drag to its last picture", f"{page.evaluate(LAST_DELAY):.0f} ms"],
        ]
    print_table(["In Chromium", "Result"], rows)
