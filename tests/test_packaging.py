import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("name", ["environment.yml", "binder/environment.yml"])
def test_the_environments_agree_with_pyproject(name):
    listed = yaml.safe_load((ROOT / name).read_text())["dependencies"]
    assert listed == ["python=3.12", "pip", *PROJECT["dependencies"]]


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().lower().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert pins[requirement.name] in requirement.specifier


@pytest.fixture
def source(tmp_path):
    """The project's files alone, without environments or caches."""
    ignore = shutil.ignore_patterns(".*", "__pycache__", "site", "dist")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=ignore)


def test_binder_uses_our_environment_and_installs_the_package(source):
    if not importlib.util.find_spec("repo2docker") and not os.environ.get("CI"):
        pytest.skip("jupyter-repo2docker is not installed; it is in the dev extra")
    options = ["--no-build", "--user-name", "jovyan", "--user-id", "1000"]
    dockerfile = run(sys.executable, "-m", "repo2docker", *options, source)
    assert '--file "binder/environment.yml"' in dockerfile
    assert "RUN ./binder/postBuild" in dockerfile
    assert "pip install --no-deps --editable ." in (source / "binder/postBuild").read_text()


def built_wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return next(source.glob("dist/*.whl"))


def git_address(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [built_wheel, git_address])
def test_an_install_outside_the_checkout_hands_out_a_chapter_that_runs(package, source, tmp_path):
    site, course = tmp_path / "site", tmp_path / "my course"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    ]
    run(*pip, "--target", site, package(source))
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(
        sys.executable, "-c", "import mortality_lib.inputs.bundled as b; print(b.DATA)", **options
    )
    assert Path(where.strip()).is_relative_to(site.resolve())
    run(next(site.glob("*/mortality-workbook*")), course, "--student", "--no-launch", **options)
    assert (course / "docs/estimators.md").exists()
    chapter = next(course.glob("notebooks/03_*.ipynb"))
    assert "passed" in run(
        sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", chapter, **options
    )
