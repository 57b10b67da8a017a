import json
import shutil

import nbformat
import pytest

from mortality_lib.classroom import handout
from mortality_lib.classroom.cli import main

CHAPTER = "notebooks/01_rates.ipynb"


def copy(folder, *options):
    assert main([str(folder), "--no-launch", *options]) == 0


def test_a_student_copy_has_exercises_but_no_solutions(tmp_path):
    copy(tmp_path, "--student")
    notebooks = sorted(tmp_path.glob("notebooks/*.ipynb"))
    assert len(notebooks) == 23
    for path in notebooks:
        text = path.read_text(encoding="utf-8")
        nbformat.validate(nbformat.reads(text, 4))
        assert "lesson.check(1" in text
        assert "lesson.solution" not in text
        assert "Answer to exercise" not in text


def test_changed_files_are_kept_and_untouched_ones_updated(tmp_path, monkeypatch, capsys):
    folder, release = tmp_path / "mine", tmp_path / "release"
    copy(folder)
    shutil.copytree(folder, release)
    for name in (CHAPTER, "data/README.md"):
        (release / name).write_text("newer")
    (folder / CHAPTER).write_text("my work")
    (folder / "data/box_6_2.csv").unlink()
    monkeypatch.setattr(handout, "WORKBOOK", release)
    for _ in range(2):
        copy(folder)
        assert (folder / CHAPTER).read_text() == "my work"
        assert f"Kept your changed {CHAPTER}" in capsys.readouterr().out
    assert (folder / "data/README.md").read_text() == "newer"
    assert (folder / "data/box_6_2.csv").exists()


@pytest.mark.parametrize("record", ["{broken", "[]", json.dumps({"format": 99, "files": {}})])
def test_without_a_usable_record_nothing_is_overwritten(tmp_path, record):
    copy(tmp_path)
    before = (tmp_path / CHAPTER).read_bytes()
    (tmp_path / handout.RECORD).write_text(record)
    copy(tmp_path, "--student")
    assert (tmp_path / CHAPTER).read_bytes() == before


def test_a_folder_that_cannot_be_made_gets_a_sentence(tmp_path, capsys):
    (tmp_path / "file").write_text("")
    assert main([str(tmp_path / "file"), "--no-launch"]) == 1
    assert "Cannot copy the workbook" in capsys.readouterr().err
