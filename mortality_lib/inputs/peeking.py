"""A glance at a file that may not be readable yet, to offer its sheets and columns as choices."""

from itertools import islice

from mortality_lib.core.errors import MortalityError
from mortality_lib.inputs.numerals import looks_numeric
from mortality_lib.inputs.sheets import INVISIBLE, open_rows
from mortality_lib.inputs.workbooks import sheet_names

ROWS_TO_GLANCE_AT = 30


def sheets_and_headings(content: bytes, sheet: str | None) -> tuple[list[str], list[str]]:
    """The workbook's sheets, and the cells of the likeliest header. Reading reports any fault."""
    sheets: list[str] = []
    try:
        sheets = sheet_names(content)
        lines = islice(open_rows(content, sheet, None, [])[1], ROWS_TO_GLANCE_AT)
        rows = [[text for cell in line if (text := cell.strip(INVISIBLE))] for line in lines]
    except MortalityError:
        return sheets, []
    worded = [row for row in rows if not all(map(looks_numeric, row))]
    widest: list[str] = max(worded, key=len, default=[])
    return sheets, list(dict.fromkeys(widest))
