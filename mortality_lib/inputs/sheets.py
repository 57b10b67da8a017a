"""The one table reader: any supported file as a header and numbered rows of text."""

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from mortality_lib.core.checks import listing
from mortality_lib.core.errors import MortalityError
from mortality_lib.inputs import limits
from mortality_lib.inputs.text_files import decode, find_separator, text_rows
from mortality_lib.inputs.workbooks import is_workbook, workbook_rows

Source = str | os.PathLike[str] | BinaryIO
TOTAL = re.compile(r"(grand |sub ?)?totals?( (catch|number|fish|n|all ages))?|sum|all( ages)?")
UNIT = re.compile(r"|[-–]|[(\[]\D*[)\]]|[cm]m|k?g|years?|yrs?|fish", re.IGNORECASE)
INVISIBLE = " \t\r\n\u00a0\u202f\u2009\u200b\ufeff"


def plain_name(heading: str) -> str:
    """A heading without its case, punctuation or bracketed unit.

    >>> plain_name(" Age (years) "), plain_name("No._of_Fish"), plain_name("totalLength")
    ('age', 'no of fish', 'total length')
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", heading[:200]))
    text = re.sub(r"[(\[].*?[)\]]", " ", text.replace("#", " number "))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "…")


@dataclass
class Sheet:
    """`numbers` are the rows' numbers in the file. `notes` says what was skipped or assumed."""

    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    totals: list[list[str]]
    separator: str
    notes: list[str]

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def heading(self, index: int) -> str:
        return self.header[index] or f"column {index + 1}"

    def place(self, row: int, column: int) -> str:
        name = quoted(self.header[column]) if self.header[column] else column + 1
        return f"Row {self.numbers[row]}, column {name}"

    def find(self, role: str, chosen: str | None, usual: Callable[[str], object]) -> int | None:
        """The column named `chosen`, or else the one with a usual name for `role`, if any."""
        if chosen is not None:
            return self.named(role, chosen)
        matches = [i for i, heading in enumerate(self.header) if usual(plain_name(heading))]
        if len(matches) > 1:
            raise MortalityError(
                f"Columns {self.describe(matches)} could each be the {role}. Set {role} to one."
            )
        return matches[0] if matches else None

    def named(self, role: str, name: str) -> int:
        for form in (str, plain_name):
            matches = [i for i, text in enumerate(self.header) if form(text) == form(str(name))]
            if len(matches) == 1:
                return matches[0]
        raise MortalityError(
            f"{role} is set to {name!r}, but no single column has that name. "
            f"The columns are {self.describe(range(len(self.header)))}."
        )

    def describe(self, columns: Iterable[int]) -> str:
        return listing(quoted(self.heading(i)) for i in columns)

    def note_unused(self, used: Collection[int | None]) -> None:
        if unused := [i for i in range(len(self.header)) if i not in used]:
            self.notes.append(f"Columns not used: {self.describe(unused)}.")


def read_sheet(
    source: Source,
    is_header: Callable[[list[str]], bool],
    wanted: str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    bare_cell: str | None = None,
) -> Sheet:
    """Read a file whose header is the first row that satisfies `is_header`.

    `wanted` describes such a header, for the error. A single column of cells that match the
    pattern `bare_cell` needs no header.
    """
    notes: list[str] = []
    separator, lines = open_rows(read_bytes(source), sheet, encoding, notes)
    numbers, rows = _filled_rows(lines)
    top = _find_header(rows, is_header)
    if top is None and bare_cell and (top := _first_bare_cell(rows, bare_cell)) is not None:
        rows.insert(top, [""])
        numbers.insert(top, 0)
    if top is None:
        raise MortalityError(
            f"No header row with {wanted} was found. The file begins with "
            f"{listing(map(quoted, rows[0]))}. Add such a header, or name the column to use."
        )
    if top:
        notes.append(f"Skipped {top} row{'s' * (top > 1)} above the header, as a title.")
    table = Sheet(rows[top], [], [], [], separator, notes)
    _add_body(table, numbers[top + 1 :], rows[top + 1 :])
    return table


def open_rows(
    content: bytes, sheet: str | None, encoding: str | None, notes: list[str]
) -> tuple[str, Iterable[list[str]]]:
    """The separator (none for a workbook) and the rows, whatever the file's name says it is."""
    if is_workbook(content):
        return "", workbook_rows(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise MortalityError("This is an old .xls or a locked workbook. Save it as .xlsx or CSV.")
    text = decode(content, encoding, notes)
    _check_size(max(text.count("\n"), text.count("\r")), 0, 0)
    separator = find_separator(text)
    return separator, text_rows(text, separator)


def read_bytes(source: Source) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).expanduser().open("rb") as file:
                content = file.read(limits.LARGEST_FILE + 1)
        else:
            content = source.read(limits.LARGEST_FILE + 1)
    except OSError as error:
        raise MortalityError(f"Cannot open {source}: {error.strerror}. Check the path.") from None
    except (AttributeError, ValueError):
        content = None
    if not isinstance(content, bytes):
        raise MortalityError("Give the path of a file, or a file opened in binary mode ('rb').")
    if len(content) > limits.LARGEST_FILE:
        megabytes = limits.LARGEST_FILE // limits.MEGABYTE
        raise MortalityError(
            f"The file is over the limit of {megabytes} MB. Split it, or tally it."
        )
    return content


def _check_size(rows: int, columns: int, cells: int) -> None:
    if rows > limits.MOST_ROWS + limits.HEADER_ROWS:
        excess = f"{limits.MOST_ROWS:,} rows"
    elif columns > limits.MOST_COLUMNS:
        excess = f"{limits.MOST_COLUMNS:,} columns"
    elif cells > limits.MOST_CELLS:
        excess = f"{limits.MOST_CELLS:,} cells"
    else:
        return
    raise MortalityError(f"The table is over the limit of {excess}. Split it, or tally it.")


def _filled_rows(lines: Iterable[list[str]]) -> tuple[list[int], list[list[str]]]:
    numbers, rows, widest = [], [], 0
    for number, line in enumerate(lines, start=1):
        row = [cell.strip(INVISIBLE) for cell in line]
        while row and not row[-1]:
            row.pop()
        if row:
            numbers.append(number)
            rows.append(row)
            widest = max(widest, len(row))
        _check_size(number, widest, widest * len(rows))
    if not rows:
        raise MortalityError("The file is empty.")
    return numbers, rows


def _find_header(rows: list[list[str]], is_header: Callable[[list[str]], bool]) -> int | None:
    """A title can hold a header's word, so of several candidates the last before the data wins."""
    found = None
    for index, row in enumerate(rows[: limits.HEADER_ROWS]):
        if is_header(row):
            found = index
        elif found is not None and any(re.fullmatch(r"[\d.,+ DE]+", cell) for cell in row):
            break
        if found == index and sum(bool(re.search(r"\d", cell)) for cell in row) > 1:
            break
    return found


def _first_bare_cell(rows: list[list[str]], pattern: str) -> int | None:
    """Where a headerless column starts. Text just above it would be a header that was not known."""
    is_bare = re.fullmatch(pattern, rows[0][0]) and all(len(row) == 1 for row in rows)
    return 0 if is_bare else None


def _add_body(table: Sheet, numbers: list[int], rows: list[list[str]]) -> None:
    width, skipped = len(table.header), list[int]()
    while width > 1 and rows and _is_remark(rows[-1], table.separator):
        skipped.insert(0, numbers.pop())
        rows.pop()
    if rows and all(map(UNIT.fullmatch, rows[0])):
        table.notes.append(
            f"Skipped row {numbers.pop(0)}, as units: {quoted(' '.join(rows.pop(0)))}."
        )
    if width == 1 and numbers and (gaps := numbers[-1] - numbers[0] + 1 - len(numbers)):
        table.notes.append(f"Skipped empty rows among the values: {gaps:,}.")
    labels: dict[str, bool] = {}
    for number, row in zip(numbers, rows, strict=True):
        first = row[0] or next(cell for cell in row if cell)
        if first not in labels:
            labels[first] = first[0].isalpha() and bool(TOTAL.fullmatch(plain_name(first)))
        if row == table.header or (first.startswith("# ") and len(row) == 1):
            skipped.append(number)
            continue
        if len(row) > width and not labels[first]:
            raise MortalityError(
                f"Row {number} has {len(row)} cells, but the header has {width}: column "
                f"{len(row)} holds {quoted(row[-1])}. Is a heading missing, or does a number or "
                "name hold the separator?"
            )
        row.extend([""] * (width - len(row)))
        if labels[first]:
            table.totals.append(row)
            table.notes.append(f"Skipped row {number}, as a total.")
        else:
            table.rows.append(row)
            table.numbers.append(number)
    if skipped:
        table.notes.append(
            f"Skipped remarks or repeated headers in rows: {listing(sorted(skipped))}."
        )
    if not table.rows:
        raise MortalityError("The file has a header but no rows of data below it.")
    _drop_empty_columns(table)


def _is_remark(row: list[str], separator: str) -> bool:
    """A footnote: one cell of several words, which does not begin like a value."""
    if separator == " " and row[0].endswith(":"):
        return True
    return len(row) == 1 and len(row[0].split()) > 2 and not row[0][0].isdigit()


def _drop_empty_columns(table: Sheet) -> None:
    kept = [i for i, name in enumerate(table.header) if name or any(row[i] for row in table.rows)]
    if len(kept) < len(table.header):
        for row in (table.header, *table.rows, *table.totals):
            row[:] = [row[i] for i in kept]
