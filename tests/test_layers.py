import ast
import subprocess
import sys
from pathlib import Path

import pytest

import mortality_lib as ml

PACKAGE = Path(ml.__file__).parent
LEVELS = {"core": 0, "methods": 1, "presentation": 2, "inputs": 2, "classroom": 3}
OUTSIDE = {"matplotlib": 2, "openpyxl": 2, "ipywidgets": 3, "IPython": 3, "PIL": 3}
DISPLAY_HOOKS = {"plot", "cells", "_table", "__repr__", "_repr_html_"}


def imports(node):
    """Imported modules, apart from those for type checking or inside a result's display hooks."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield node.module
    elif not (
        (isinstance(node, ast.FunctionDef) and node.name in DISPLAY_HOOKS)
        or (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
    ):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def level_of(module):
    top, *rest = module.split(".")
    if top == "mortality_lib":
        return LEVELS[rest[0] if rest else "classroom"]
    return OUTSIDE.get(top, 0)


@pytest.mark.parametrize("layer", LEVELS)
def test_imports_point_down(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        for module in imports(ast.parse(path.read_text(encoding="utf-8"))):
            assert level_of(module) <= LEVELS[layer], f"{path.name} imports {module}"


def test_importing_and_estimating_load_nothing_heavy():
    code = (
        "import sys, mortality_lib as ml\n"
        "repr(ml.catch_curve([1, 2, 3], [9, 5, 2], first_age=1))\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "ipywidgets", "scipy.stats", "openpyxl"} & set(loaded)


def test_every_exported_name_is_used_by_a_chapter_or_a_doc():
    root = PACKAGE.parent
    pages = [*root.glob("notebooks/text/*.md"), root / "docs/data-formats.md", root / "README.md"]
    prose = "".join(path.read_text(encoding="utf-8") for path in pages)
    assert [name for name in ml.__all__ if name not in prose and not name[0].isupper()] == []
