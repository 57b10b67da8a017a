"""The mortality-workbook command: copy the workbook to a folder and open it."""

import argparse
import subprocess
import sys
from pathlib import Path

from mortality_lib.classroom.handout import copy_workbook

FIRST_CHAPTER = "/lab/tree/notebooks/00_start_here.ipynb"
# Jupyter drops an upload of over 10 MB without a word, which is below the readers' own limit.
LARGE_UPLOADS = '--ServerApp.tornado_settings={"websocket_max_message_size": 200000000}'


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="mortality-workbook",
        description="Copy the workbook to a folder and open it. Files you have changed are kept.",
    )
    parser.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path("my-mortality-workbook"),
        help="default: %(default)s",
    )
    parser.add_argument("--student", action="store_true", help="leave out the worked solutions")
    parser.add_argument("--no-launch", action="store_true", help="copy, but do not open JupyterLab")
    options = parser.parse_args(arguments)
    folder = options.folder.expanduser()
    # A Windows console may not be able to show every character of a path.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")
    try:
        outcome = copy_workbook(folder, student=options.student)
    except OSError as error:
        print(
            f"Cannot copy the workbook to {folder}: {error}. Choose another folder.",
            file=sys.stderr,
        )
        return 1
    print(
        f"{folder}: {len(outcome.written)} files written, {len(outcome.current)} already current."
    )
    for name in outcome.kept:
        print(f"Kept your changed {name}. Rename or delete it to get a fresh copy.")
    if options.student and any(name.endswith(".ipynb") for name in outcome.kept):
        print("A notebook that was kept may still have its solutions.")
    if options.no_launch:
        return 0
    print("Opening JupyterLab in your browser. Press Ctrl+C here to stop it.", flush=True)
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--LabApp.default_url={FIRST_CHAPTER}",
        LARGE_UPLOADS,
    ]
    server = subprocess.Popen(command, cwd=folder)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:
            continue  # JupyterLab got the same Ctrl+C, and asks before it stops.
