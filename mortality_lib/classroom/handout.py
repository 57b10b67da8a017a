"""Copying the workbook to a student's folder without ever overwriting their work."""

import hashlib
import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mortality_lib.inputs.bundled import WORKBOOK

# The hash of each file as it was last written, which is how a change is recognised.
RECORD = ".mortality-workbook.json"
RECORD_FORMAT = 1
PATTERNS = ("notebooks/*.ipynb", "data/*.csv", "data/*.md", "docs/*.md", "docs/*.png")


@dataclass
class Outcome:
    written: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)


def without_solutions(notebook: bytes) -> bytes:
    content = json.loads(notebook)
    content["cells"] = [
        cell for cell in content["cells"] if "solution" not in cell["metadata"].get("tags", ())
    ]
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def _originals(student: bool) -> Iterator[tuple[str, bytes]]:
    for pattern in PATTERNS:
        for path in sorted(WORKBOOK.glob(pattern)):
            content = path.read_bytes()
            if student and path.suffix == ".ipynb":
                content = without_solutions(content)
            yield path.relative_to(WORKBOOK).as_posix(), content


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _recorded(folder: Path) -> dict[str, str]:
    """With no usable record, every file that differs counts as changed, and so is kept."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        return dict(record["files"]) if record["format"] == RECORD_FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _write_whole(path: Path, content: bytes) -> None:
    """An interrupted copy must not leave half a file, which would later pass for a changed one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        partial = Path(scratch, path.name)
        partial.write_bytes(content)
        partial.replace(path)


def copy_workbook(folder: Path, *, student: bool) -> Outcome:
    """Write what is missing, update what is untouched, and keep what has been changed."""
    hashes, outcome = _recorded(folder), Outcome()
    for name, content in _originals(student):
        path = folder / name
        found = _digest(path.read_bytes()) if path.is_file() else None
        is_absent = not path.exists() and not path.is_symlink()
        if found == _digest(content):
            outcome.current.append(name)
        elif is_absent or (found and found == hashes.get(name) and not path.is_symlink()):
            _write_whole(path, content)
            outcome.written.append(name)
        else:
            outcome.kept.append(name)
            continue
        hashes[name] = _digest(content)
    _write_whole(
        folder / RECORD, json.dumps({"format": RECORD_FORMAT, "files": hashes}, indent=1).encode()
    )
    return outcome
