"""Readers for tag returns and for capture histories."""

import re

import numpy as np
import pandas as pd

from mortality_lib.core.errors import MortalityError, about
from mortality_lib.inputs import headings
from mortality_lib.inputs.numerals import looks_numeric, parse_numbers, require_filled
from mortality_lib.inputs.sheets import Sheet, Source, plain_name, quoted, read_sheet
from mortality_lib.methods.tagging.tables import check_history, release_table

SYMBOLS = "01DE"
OCCASION = re.compile(
    r"(occasion|occ|t|week|month|search|visit|year|sample|period|y|s)? ?\d+( \d+)*"
)


def read_recoveries(
    source: Source,
    *,
    released: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """A column `released` and then one column per recovery year, with a row per release.

    In the file, each recovery column has its year in its heading, and a column such as "year" may
    label the releases. Cells below the diagonal may be blank. The options are those of
    `read_catch_at_age`.

    >>> import io
    >>> file = io.BytesIO(b"Year,Tagged,2020,2021\\n2020,500,40,25\\n2021,400,,38\\n")
    >>> read_recoveries(file).to_numpy().tolist()
    [[500.0, 40.0, 25.0], [400.0, 0.0, 38.0]]
    """
    is_wanted = plain_name(released).__eq__ if released else headings.is_released
    table = read_sheet(
        source,
        lambda row: len(row) > 1 and any(is_wanted(plain_name(cell)) for cell in row),
        "a column for the number released",
        sheet=sheet,
        encoding=encoding,
    )
    first = table.find("released", released, is_wanted) or 0
    label, year_columns = _recovery_columns(table, first)
    columns = [first, *year_columns]
    table.note_unused({label, *columns})

    def place(index: int) -> str:
        return table.place(index // len(columns), columns[index % len(columns)])

    cells = [row[i] for row in table.rows for i in columns]
    values = parse_numbers(table, cells, place, decimal=decimal, counts=True).reshape(
        -1, len(columns)
    )
    labels = [str(i + 1) for i in range(len(values))] if label is None else table.column(label)
    years = [table.header[i] for i in columns[1:]]
    _check_years(table, labels, years)
    impossible = np.tri(*values.shape, dtype=bool)
    impossible[:, 0] = False
    if not np.nan_to_num(values[impossible]).any():
        require_filled(np.where(impossible, 0, values).ravel(), place, "Give 0 if there were none.")
    with about("Counting the releases and recovery years from 1"):
        totals, returns = release_table(values[:, 0], values[:, 1:], "recoveries", first_diagonal=0)
    result = pd.DataFrame(returns, pd.Index(labels, name="release"), years)
    result.insert(0, "released", totals)
    result.attrs = {"notes": table.notes}
    return result


def _recovery_columns(table: Sheet, released: int) -> tuple[int | None, list[int]]:
    """The column that labels the releases, if any, and the recovery columns in order of year."""
    names = {i: plain_name(text) for i, text in enumerate(table.header) if i != released}
    numbered = {i: re.findall(r"\d{1,9}", name) for i, name in names.items()}
    years = sorted((i for i in names if numbered[i]), key=lambda i: int(numbered[i][0]))
    rest = [i for i in names if not numbered[i] and not headings.is_total(names[i])]
    label = next((i for i in rest if "year" in names[i].split()), 0 if 0 in rest else None)
    # Counts under a heading with no year could be a year of returns, and must not be passed over.
    if odd := [
        i for i in rest if i != label and i > released and any(map(looks_numeric, table.column(i)))
    ]:
        raise MortalityError(
            f"Column {table.describe(odd)} holds numbers, but its heading has no recovery year. "
            "Rename or remove it."
        )
    if not years:
        raise MortalityError("No column has a recovery year in its heading, such as 2020 or 1.")
    return label, years


def _check_years(table: Sheet, releases: list[str], recoveries: list[str]) -> None:
    """The models take the first row and column as one year, and each next one as a year later."""
    starts = []
    for kind, labels in (("release", releases), ("recovery", recoveries)):
        numbers = [re.findall(r"\d{1,9}", label) for label in labels]
        if not all(len(found) == 1 for found in numbers):
            continue
        years = np.array([int(found[0]) for found in numbers])
        if (skips := np.flatnonzero(np.diff(years) != 1)).size:
            raise MortalityError(
                f"The {kind} years must rise one at a time, but {quoted(labels[skips[0] + 1])} "
                f"follows {quoted(labels[skips[0]])}. Sort them, and give a missed year zeros."
            )
        starts.append(years[0])
    if len(starts) == 2 and min(starts) > 1000 and starts[0] != starts[1]:
        raise MortalityError(
            f"Releases start in {starts[0]} (row {table.numbers[0]}) but recoveries in "
            f"{starts[1]}. The first recovery column must be the year of the first release."
        )


def read_capture_histories(
    source: Source,
    *,
    history: str | None = None,
    count: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Columns history (text, with its leading zeros) and count, one row per row of the file.

    The file has a column of strings such as 0101, or one column per occasion, and may have a count
    of the fish that share each history. The symbols are 0 and 1, and D and E for telemetry.

    >>> import io
    >>> read_capture_histories(io.BytesIO(b"ch,freq\\n0101,3\\n")).to_numpy().tolist()
    [['0101', 3]]
    """
    is_wanted = plain_name(history).__eq__ if history else headings.is_history

    def is_header(row: list[str]) -> bool:
        return any(is_wanted(plain_name(cell)) for cell in row) or bool(_occasions(row))

    wanted = "a history column, or a numbered column for each occasion,"
    table = read_sheet(
        source, is_header, wanted, sheet=sheet, encoding=encoding, bare_cell=f"[{SYMBOLS}]{{2,}}"
    )
    single = 0 if table.header == [""] else table.find("history", history, is_wanted)
    columns = _occasions(table.header) if single is None else [single]
    counted = table.find("count", count, lambda name: name != "fish" and headings.is_count(name))
    if (
        count is None
        and counted is not None
        and plain_name(table.header[counted]) in ("no", "number")
    ):
        raise MortalityError(
            f"Column {table.describe([counted])} may number the fish or count them. Rename it "
            "'id', or set count to its name."
        )
    table.note_unused({*columns, counted})
    histories = [
        "".join(_symbols(table, row, i, single is None) for i in columns)
        for row in range(len(table.rows))
    ]
    for text in dict.fromkeys(histories):
        try:
            check_history("", text, SYMBOLS, len(histories[0]))
        except MortalityError as error:
            place = table.place(histories.index(text), columns[0])
            raise MortalityError(f"{place}: the history {quoted(text)}{error}") from None
    fish = np.ones(len(histories))
    if counted is not None:
        fish = parse_numbers(
            table,
            table.column(counted),
            lambda i: table.place(i, counted),
            decimal=None,
            counts=True,
        )
        require_filled(fish, lambda i: table.place(i, counted), "Give the number of fish.")
        if (broken := np.flatnonzero((fish % 1 > 0) | (fish > 1e9))).size:
            raise MortalityError(f"{table.place(int(broken[0]), counted)} is not a number of fish.")
    result = pd.DataFrame({"history": histories, "count": fish.astype("int64")})
    result.attrs = {"notes": table.notes}
    return result


def _occasions(row: list[str]) -> list[int]:
    """The columns headed like occasions. A row of 0s and 1s is data, not such a header."""
    columns = [i for i, cell in enumerate(row) if OCCASION.fullmatch(plain_name(cell))]
    is_header = len(columns) >= 3 and len({row[i] for i in columns}) == len(columns)
    return columns if is_header and sum(row[i] in ("0", "1") for i in columns) < 3 else []


def _symbols(table: Sheet, row: int, column: int, just_one: bool) -> str:
    text = table.rows[row][column].strip("='\"").upper()
    if just_one and len(text) != 1:
        raise MortalityError(
            f"{table.place(row, column)} holds {quoted(text)}. Each occasion needs one symbol: "
            "1 if the fish was found, and 0 if not."
        )
    return text
