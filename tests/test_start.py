import subprocess
from types import SimpleNamespace

import pytest

import start
from mortality_lib.classroom import cli


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """start.py in a scratch folder, with its commands recorded instead of run."""
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("")
    python = tmp_path / ".venv" / "python"
    machine = SimpleNamespace(installs=[], launches=[], failure=None, root=tmp_path)

    def create(folder, **_):
        folder.mkdir(exist_ok=True)
        python.touch()

    def install(command, **_):
        machine.installs.append(command[3:])
        if machine.failure:
            raise machine.failure

    def launch(command, **_):
        machine.launches.append(command[2:])
        return SimpleNamespace(wait=lambda: 7)

    for name, value in {"ROOT": tmp_path, "VENV": python.parent, "PYTHON": python}.items():
        monkeypatch.setattr(start, name, value)
    monkeypatch.setattr(start.venv, "create", create)
    monkeypatch.setattr(
        start,
        "subprocess",
        SimpleNamespace(
            run=install, Popen=launch, CalledProcessError=subprocess.CalledProcessError
        ),
    )
    return machine


def test_only_what_is_missing_is_installed(machine):
    for arguments in ([], [], ["test"], ["test"], []):
        start.main(arguments)
    assert machine.installs == [
        ["install", "-c", "constraints.txt", "-e", t] for t in (".", ".[test]")
    ]
    (machine.root / "constraints.txt").write_text("numpy==9")
    start.main([])
    assert len(machine.installs) == 3


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), subprocess.CalledProcessError(1, "pip")])
def test_an_interrupted_install_is_redone(machine, failure):
    machine.failure = failure
    with pytest.raises((KeyboardInterrupt, SystemExit)):
        start.main([])
    assert not machine.launches
    machine.failure = None
    start.main([])
    assert len(machine.installs) == 2


def test_arguments_and_the_exit_code_pass_through_and_security_is_left_alone(machine):
    assert start.main(["test", "-k", "rates"]) == 7
    start.main(["--port=9000"])
    assert machine.launches == [
        ["pytest", "-n", "2", "-k", "rates"],
        [
            "jupyterlab",
            "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb",
            cli.LARGE_UPLOADS,
            "--port=9000",
        ],
    ]
