"""Numbers as people write them: with decimal commas, thousands separators or stray spaces."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError
from mortality_lib.core.types import Floats
from mortality_lib.inputs.sheets import Sheet, quoted

BLANKS = {"", "-", "–", "—", "_", ".", "na", "n/a", "#n/a", "nan", "null", "none"}
# 1,234 and 1.234 each read two ways.
EITHER_WAY = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    )


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_blank(text: str) -> bool:
    return text.casefold() in BLANKS


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:100]).replace("−", "-")
    return text.removeprefix("'").removeprefix("=").strip('" ')


def _value(text: str, decimal: str) -> float | None:
    if not PATTERNS[decimal].fullmatch(text):
        return None
    value = float(re.sub(rf"[^\d{decimal}eE+-]", "", text).replace(",", "."))
    return value if math.isfinite(value) else None


def looks_numeric(text: str) -> bool:
    return any(pattern.fullmatch(_tidy(text)) for pattern in PATTERNS.values())


def parse_numbers(
    sheet: Sheet,
    cells: Sequence[str],
    place: Callable[[int], str],
    *,
    decimal: str | None,
    counts: bool = False,
) -> Floats:
    """Non-negative numbers, with NaN for blanks. `place` names the cell at an index, for errors."""
    distinct = {cell: _tidy(cell) for cell in dict.fromkeys(cells) if not is_blank(cell)}

    def where(cell: str) -> str:
        return f"{place(cells.index(cell))} holds {quoted(cell)}"

    if decimal is None:
        decimal = _decimal_mark(sheet, distinct, where, counts)
    checks.one_of(decimal, "decimal", PATTERNS)
    values = {}
    for cell, text in distinct.items():
        value = _value(text, decimal)
        if value is None and looks_numeric(cell):
            raise MortalityError(
                f"{where(cell)}, but the decimal mark is otherwise {decimal!r}. Use one throughout."
            )
        if value is None:
            raise MortalityError(f"{where(cell)}, which is not a number. Correct or remove it.")
        if value < 0:
            raise MortalityError(f"{where(cell)}, but cannot be negative. Correct or remove it.")
        values[cell] = value
    return np.array([values.get(cell, np.nan) for cell in cells])


def _decimal_mark(
    sheet: Sheet, distinct: dict[str, str], where: Callable[[str], str], counts: bool
) -> str:
    for text in distinct.values():
        readings = [mark for mark, pattern in PATTERNS.items() if pattern.fullmatch(text)]
        if len(readings) == 1:
            return readings[0]
    doubtful = {cell: m[1] for cell, text in distinct.items() if (m := EITHER_WAY.fullmatch(text))}
    if not doubtful:
        return "."
    cell, mark = next(iter(doubtful.items()))
    usual_thousands = "." if sheet.separator == ";" else ","
    among_whole_counts = counts and len(doubtful) < len(distinct)
    if set(doubtful.values()) == {usual_thousands} and among_whole_counts:
        sheet.notes.append(f"Read {quoted(cell)} as {cell.replace(mark, '')}.")
        return "," if mark == "." else "."
    if sheet.separator == "," and not among_whole_counts and mark == ".":
        return "."
    raise MortalityError(
        f"{where(cell)}, which could be {cell.replace(mark, '')} or {cell.replace(mark, '.')}. "
        "Set decimal to '.' or ',' to say which mark the file uses for decimals."
    )


def require_filled(values: Floats, place: Callable[[int], str], remedy: str) -> None:
    if (blank := np.flatnonzero(np.isnan(values))).size:
        others = f", nor have {blank.size - 1:,} more cells" * (blank.size > 1)
        raise MortalityError(f"{place(int(blank[0]))} has no value{others}. {remedy}")
