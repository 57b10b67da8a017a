"""Short coloured notes: verdicts on exercises, warnings and refusals."""

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from IPython.core.getipython import get_ipython
from IPython.display import display

from mortality_lib.core.errors import MortalityWarning
from mortality_lib.presentation import style
from mortality_lib.presentation.tables import html_text

Tone = Literal["good", "caution", "neutral"]
COLOURS = {"good": style.GREEN, "caution": style.ORANGE, "neutral": style.GREY}


@dataclass(frozen=True, repr=False)
class Note:
    """A heading and a sentence or two. A `folded` note shows its text on a click."""

    heading: str
    text: str
    tone: Tone = "neutral"
    folded: bool = False

    def __repr__(self) -> str:
        return f"{self.heading} {self.text}"

    def _repr_html_(self) -> str:
        heading, text = html_text(self.heading), html_text(self.text)
        body = f"<b>{heading}</b> {text}"
        if self.folded:
            body = f"<details><summary>{heading}</summary>{text}</details>"
        border = f"border-left:4px solid {COLOURS[self.tone]}"
        return f'<div style="{border};padding:4px 10px;margin:4px 0">{body}</div>'


@cache
def _install_warning_display() -> None:
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any, **options: Any) -> None:
        if issubclass(category, MortalityWarning):
            display(Note("Warning.", str(message), "caution"))
        else:
            usual(message, category, *place, **options)

    warnings.showwarning = show


def show_warnings_as_notes() -> None:
    """In a notebook, show each of the library's warnings, without a file path and line number."""
    if get_ipython() is not None:
        warnings.simplefilter("always", MortalityWarning)
        _install_warning_display()
