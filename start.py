"""Set up the workbook and open it. Needs only Python 3.11 or newer.

python start.py [JupyterLab options]    open the first chapter
python start.py test [pytest options]   run the tests
python start.py build [chapter numbers] rebuild notebooks from notebooks/text
python start.py html [folder]           export a static HTML edition
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FIRST_CHAPTER = "/lab/tree/notebooks/00_start_here.ipynb"
# Jupyter drops an upload of over 10 MB without a word, which is below the readers' own limit.
LARGE_UPLOADS = '--ServerApp.tornado_settings={"websocket_max_message_size": 200000000}'


def install(with_tools: bool) -> None:
    """Install what is missing. The stamp is written last, so an interrupted install is redone."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    installed = stamp.read_text().split() if stamp.exists() and PYTHON.exists() else []
    if wanted in installed and ("test" in installed or not with_tools):
        return
    stamp.unlink(missing_ok=True)
    if not installed:
        print(f"Creating a private Python environment in {VENV}", flush=True)
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    print("Installing the workbook. This takes a few minutes, once.", flush=True)
    target = ".[test]" if with_tools else "."
    pip = [str(PYTHON), "-m", "pip", "install", "-c", "constraints.txt", "-e", target]
    subprocess.run(pip, cwd=ROOT, check=True)
    stamp.write_text(f"{wanted} test" if with_tools else wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before any install checks it)
        sys.exit(f"The workbook needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    task = arguments[0] if arguments else ""
    if task == "test":
        doing, command = "Running the tests.", ["pytest", "-n", "2", *arguments[1:]]
    elif task == "build":
        doing, command = "Building the notebooks.", ["tools.build_notebooks", *arguments[1:]]
    elif task == "html":
        doing, command = "Exporting the HTML edition.", ["tools.export_html", *arguments[1:]]
    else:
        doing = "Opening JupyterLab in your browser. Press Ctrl+C here to stop it."
        command = ["jupyterlab", f"--LabApp.default_url={FIRST_CHAPTER}", LARGE_UPLOADS, *arguments]
    try:
        install(with_tools=task in ("test", "html"))
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The install failed ({error}). Mend the cause shown above and start again.")
    print(doing, flush=True)
    path = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    process = subprocess.Popen(
        [str(PYTHON), "-m", *command], cwd=ROOT, env={**os.environ, "PATH": path}
    )
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # The child got the same Ctrl+C, and JupyterLab asks before it stops.


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Start again to finish the install.")
