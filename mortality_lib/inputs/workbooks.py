"""An .xlsx sheet as rows of text."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mortality_lib.core.checks import listing
from mortality_lib.core.errors import MortalityError
from mortality_lib.inputs import limits


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def sheet_names(content: bytes) -> list[str]:
    if not is_workbook(content):
        return []
    with _pages(content) as pages:
        return [page.title for page in pages]


def workbook_rows(content: bytes, sheet: str | None) -> Iterator[list[str]]:
    with _pages(content) as pages:
        for row in _choose(pages, sheet).iter_rows():
            yield [_text(cell) for cell in row]


@contextmanager
def _pages(content: bytes) -> Iterator[list[Any]]:
    import openpyxl

    try:
        _check_unpacked_size(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for page in book.worksheets:
            page.reset_dimensions()  # Some programs store wrong ones.
        yield book.worksheets
    except MortalityError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file.
        raise MortalityError(
            "The file is damaged, or is not an .xlsx workbook. Save it again as .xlsx or CSV."
        ) from error


def _check_unpacked_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > limits.LARGEST_UNPACKED_WORKBOOK:
        raise MortalityError(
            f"The workbook unpacks to {size // limits.MEGABYTE} MB, over the limit of "
            f"{limits.LARGEST_UNPACKED_WORKBOOK // limits.MEGABYTE} MB. Save the sheet as CSV."
        )


def _choose(pages: list[Any], sheet: str | None) -> Any:
    if sheet is None:
        chosen = [page for page in pages if _has_data(page)] or pages[:1]
        problem = "More than one sheet has data"
    else:
        chosen = [page for page in pages if page.title.casefold() == str(sheet).casefold()]
        problem = f"There is no sheet {sheet!r}"
    if len(chosen) != 1:
        titles = listing(repr(page.title) for page in pages)
        raise MortalityError(f"{problem}. Set sheet to one of {titles}.")
    return chosen[0]


def _has_data(page: Any) -> bool:
    """Whether there are digits in two rows near the top, as a sheet of notes seldom has."""
    rows = itertools.islice(page.iter_rows(values_only=True), limits.HEADER_ROWS)
    numeric = (any(re.fullmatch(r"[\d.,+ DE]+", str(cell)) for cell in row) for row in rows)
    return sum(numeric) >= 2


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if float(value).is_integer():
        # A format of 0000 is how a capture history keeps its leading zeros on screen.
        padding = cell.number_format if set(cell.number_format or "") == {"0"} else ""
        return str(int(value)).zfill(len(padding))
    # With exactly three decimals it could be mistaken for a thousands separator.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
