"""Export the stored notebooks and the docs as a static site that needs no network or scripts."""

import argparse
import re
import shutil
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from mortality_lib.inputs.bundled import DATA, NOTEBOOKS, WORKBOOK

STYLE = """body { font: 17px/1.55 system-ui, sans-serif; max-width: 48em; margin: 0 auto;
  padding: 1em 1em 4em; color: #222 }
nav { font-size: 14px; border-bottom: 1px solid #ddd; padding-bottom: .5em }
a { color: #0072B2 } img { max-width: 100% } math[display=block] { margin: 1em 0; overflow-x: auto }
table { border-collapse: collapse; font-size: 15px; display: block; overflow-x: auto }
th, td { padding: 3px 10px; border-bottom: 1px solid #ddd; text-align: left }
pre { font-size: 13px; overflow-x: auto; margin: 0; padding: .7em }
.highlight { border-radius: 4px; margin: .8em 0 } .output { font-size: 15px; margin: .6em 0 }
summary { cursor: pointer }
"""
# Relative links to notebooks and docs, which become pages.
PAGE_LINK = re.compile(r'(href="(?![a-z]+:)[^"#]+)\.(?:ipynb|md)(?=["#])')


def _equation(latex: str, options: dict[str, Any]) -> str:
    mathml = str(convert(latex, display="block" if options["display_mode"] else "inline"))
    # Browsers put no space around a function's name.
    return mathml.replace("<mi>ln</mi>", '<mo lspace="0.17em" rspace="0.17em">ln</mo>')


def _markdown(text: str) -> str:
    parser = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_equation)
    return PAGE_LINK.sub(r"\1.html", parser.render(text))


def _output(output: Any, cell: Any) -> str:
    forms = output.get("data", {})
    if "image/png" in forms:
        alt = output.metadata.get("image/png", {}).get("alt") or cell.metadata["alt"]
        return f'<img alt="{escape(alt)}" src="data:image/png;base64,{forms["image/png"]}">'
    return str(
        forms.get("text/html") or f"<pre>{escape(forms.get('text/plain') or output.text)}</pre>"
    )


def _cell(cell: Any) -> str:
    if cell.cell_type == "markdown":
        return _markdown(cell.source)
    outputs = (f'<div class="output">{_output(output, cell)}</div>' for output in cell.outputs)
    html = str(highlight(cell.source, PythonLexer(), HtmlFormatter())) + "".join(outputs)
    if "solution" in cell.metadata.get("tags", ()):
        return f"<details><summary>Worked solution</summary>{html}</details>"
    return html


def _write_page(path: Path, body: str, up: str = "../") -> None:
    heading = re.search(r"<h1>(.*?)</h1>", body)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{heading[1] if heading else path.stem}</title>
<link rel="stylesheet" href="{up}style.css"></head><body>
<nav><a href="{up}index.html">The mortality workbook: contents</a>. This is the still edition;
open the notebooks in JupyterLab to run the code and move the controls.</nav>
<main>{body}</main></body></html>
""",
        encoding="utf-8",
    )


def export(site: Path) -> None:
    contents = []
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        cells = nbformat.read(path, 4).cells
        _write_page(site / "notebooks" / f"{path.stem}.html", "\n".join(map(_cell, cells)))
        contents.append((cells[0].source, f"notebooks/{path.name}"))
    for path in [*sorted(WORKBOOK.glob("docs/*.md")), DATA / "README.md"]:
        text = path.read_text(encoding="utf-8")
        _write_page(site / path.parent.name / f"{path.stem}.html", _markdown(text))
        contents.append((text, f"{path.parent.name}/{path.name}"))
    for path in DATA.glob("*.csv"):
        shutil.copy(path, site / "data")
    links = [f"- [{text.splitlines()[0].lstrip('# ')}]({target})" for text, target in contents]
    links.insert(sum(target.endswith(".ipynb") for _, target in contents), "\n## Reference\n")
    _write_page(site / "index.html", _markdown("\n".join(["# Contents\n", *links])), up="")
    colours = HtmlFormatter().get_style_defs(".highlight")
    (site / "style.css").write_text(f"{colours}\n{STYLE}", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python start.py html", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("site"), help="default: site")
    site = parser.parse_args().folder
    export(site)
    print(f"Open {(site / 'index.html').resolve()}")


if __name__ == "__main__":
    main()
