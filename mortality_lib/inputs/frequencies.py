"""Readers for catch at age and for lengths."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.types import Floats
from mortality_lib.inputs import limits
from mortality_lib.inputs.layouts import Cells, Choices, find_cells
from mortality_lib.inputs.numerals import looks_numeric, parse_numbers, require_filled
from mortality_lib.inputs.sheets import Sheet, Source, plain_name, quoted, read_sheet
from mortality_lib.inputs.text_files import GUESSED_ENCODING

PLUS_GROUP = re.compile(r"(?:≥|>=)\s*(.+)|(.+?)[\s_]*(?:\+|plus|(?:and|or|&) (?:older|over|up))")
LENGTH_CLASS = re.compile(r"([\d.,]+)\s*(?:-|–|to)\s*([\d.,]+)")


def read_catch_at_age(
    source: Source,
    *,
    age: str | None = None,
    count: str | None = None,
    group: str | Sequence[str] | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_blank: bool = False,
) -> pd.DataFrame:
    """Columns age, count and plus_group, sorted by age, and any grouping columns as text.

    `source` is a path or a binary file: CSV, TSV, space-separated text or .xlsx. `age`, `count`
    and `group` name columns with unusual headings. `layout` settles a doubtful one: "counts" by
    age, one row per "fish", sample "columns", or ages "across". `skip_blank` leaves out fish with
    no age. `.attrs["notes"]` lists all that was skipped or assumed.

    >>> import io
    >>> read_catch_at_age(io.BytesIO(b"Age;n\\n6;5\\n7+;4\\n")).to_numpy().tolist()
    [[6, 5, False], [7, 4, True]]
    """
    choices = Choices("age", age, count, group, layout)
    table = read_sheet(source, choices.is_header, "an age column", sheet=sheet, encoding=encoding)
    cells = find_cells(table, choices)
    forms = {text: _without_plus(text) for text in dict.fromkeys(cells.keys)}
    ages = parse_numbers(table, [forms[t][0] for t in cells.keys], cells.key_place, decimal=decimal)
    if (too_old := np.flatnonzero(ages > limits.OLDEST_AGE)).size:
        raise MortalityError(
            f"{cells.key_place(int(too_old[0]))} holds age {ages[too_old[0]]:g}, over the limit "
            f"of {limits.OLDEST_AGE}. Is it a year, a length or a code for 'unknown'?"
        )
    is_plus = np.array([forms[text][1] for text in cells.keys]) | _flagged_plus(table, cells)
    records = _records(table, cells, "age", ages, decimal, skip_blank).assign(plus_group=False)
    records["plus_group"] = is_plus[records.index]
    groups = list(records.columns[2:-1])
    records = _settle_plus_groups(table, cells, records, groups)
    return _tallied(table, cells, records, ["age", "count", "plus_group", *groups], groups)


def read_lengths(
    source: Source,
    *,
    length: str | None = None,
    count: str | None = None,
    group: str | Sequence[str] | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_blank: bool = False,
) -> pd.DataFrame:
    """Columns length and count, sorted by length, and any grouping columns as text.

    The file has one row per fish, or a count for each length or class; a class written "10-12"
    becomes its midpoint. The unit is left as it is. The options are those of `read_catch_at_age`.

    >>> import io
    >>> read_lengths(io.BytesIO(b"TL (cm)\\n12,5\\n11\\n12,5\\n")).to_numpy().tolist()
    [[11.0, 1.0], [12.5, 2.0]]
    """
    choices = Choices("length", length, count, group, layout)
    table = read_sheet(
        source,
        choices.is_header,
        "a length column",
        sheet=sheet,
        encoding=encoding,
        bare_cell=r"[\d.,]+",
    )
    if table.header == [""]:
        table.header[0] = length or "length"
    cells = find_cells(table, choices)
    classes = {text: LENGTH_CLASS.fullmatch(text) for text in dict.fromkeys(cells.keys)}
    if any(classes.values()):
        lengths = _midpoints(table, cells, classes, decimal)
    else:
        lengths = parse_numbers(table, cells.keys, cells.key_place, decimal=decimal)
        if cells.counts is not None:
            table.notes.append("Took each length as the midpoint of its class.")
    if (zeros := np.flatnonzero(lengths == 0)).size:
        raise MortalityError(
            f"{cells.key_place(int(zeros[0]))} is 0, which is not a fish's length."
        )
    records = _records(table, cells, "length", lengths, decimal, skip_blank)
    return _tallied(table, cells, records, list(records.columns), list(records.columns[2:]))


def _without_plus(text: str) -> tuple[str, bool]:
    bare = re.sub(r"^age[\s_.-]*(?=\d)|(?<=[\d+])\s*(years?|yrs?)$", "", text[:100].casefold())
    match = PLUS_GROUP.fullmatch(bare)
    if match and looks_numeric(number := match[1] or match[2]):
        return number, True
    return (bare if looks_numeric(bare) else text), False


def _flagged_plus(table: Sheet, cells: Cells) -> bool | list[bool]:
    """A plus_group column, as in a file saved from this reader's own result."""
    names = [plain_name(heading) for heading in table.header]
    if "plus group" not in names or cells.is_grid:
        return False
    column = names.index("plus group")
    meanings = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(
        ("false", "no", "0", ""), False
    )
    for row, text in enumerate(table.column(column)):
        if text.casefold() not in meanings:
            raise MortalityError(
                f"{table.place(row, column)} holds {quoted(text)}, not true or false."
            )
    return [meanings[text.casefold()] for text in table.column(column)]


def _midpoints(
    table: Sheet, cells: Cells, classes: dict[str, re.Match[str] | None], decimal: str | None
) -> Floats:
    for text, match in classes.items():
        if not match:
            raise MortalityError(
                f"{cells.key_place(cells.keys.index(text))} holds {quoted(text)}, but other rows "
                "hold a class such as 10-12. Give every class both of its ends."
            )
    ends = [match[i] for i in (1, 2) for text in cells.keys if (match := classes[text])]
    rows = len(cells.keys)
    values = parse_numbers(table, ends, lambda i: cells.key_place(i % rows), decimal=decimal)
    lower, upper = values[:rows], values[rows:]
    width = np.diff(np.unique(lower)).min(initial=np.inf)
    if (
        np.ptp(upper - lower) > 1e-6
        or not 0 < upper[0] - lower[0] <= width + 1e-6
        or np.isinf(width)
    ):
        raise MortalityError(
            "The length classes must be two or more, equally wide, with no overlap."
        )
    # 10-14, 15-19 are classes of width 5: each runs up to the start of the next.
    table.notes.append(f"Took the length classes as {width:g} wide, and used their midpoints.")
    return np.asarray(lower + width / 2)


def _records(
    table: Sheet, cells: Cells, role: str, keys: Floats, decimal: str | None, skip_blank: bool
) -> pd.DataFrame:
    """One row per record that has a key and a count, indexed by its position in `cells`."""
    if not skip_blank:
        require_filled(
            keys, cells.key_place, f"Fill in the {role}, or set skip_blank to leave it out."
        )
    elif blank := int(np.isnan(keys).sum()):
        table.notes.append(f"Left out {blank:,} of the rows, which have no {role}.")
        warn(table.notes[-1])
    counts = np.ones(len(keys))
    if cells.counts is not None:
        counts = parse_numbers(table, cells.counts, cells.count_place, decimal=decimal, counts=True)
    records = pd.DataFrame({role: keys, "count": counts})
    for name, labels in cells.groups.items():
        records[f"{name} (group)" if name in (role, "count", "plus_group") else name] = labels
    absent = np.isnan(keys)
    if cells.is_grid:
        filled = records[role].where(records["count"].notna())
        last = filled.groupby(
            [records[n] for n in records.columns[2:]] or np.zeros(len(keys))
        ).transform("max")
        if (beyond := (records[role] > last).to_numpy()).any():
            table.notes.append(f"Took blanks past a sample's last {role} as not caught.")
            absent = absent | beyond
    require_filled(np.where(absent, 0, counts), cells.count_place, "Give 0 if no fish were caught.")
    for text, span in cells.totals:
        found = np.nansum(counts[span])
        digits = re.sub(r"\D", "", re.sub(r"[.,]0{1,2}$", "", text))
        if digits and found.is_integer() and digits != f"{found:.0f}":
            table.notes.append(
                f"The file's total is {quoted(text)}, but its rows add to {found:g}."
            )
            warn(table.notes[-1])
    if absent.all():
        raise MortalityError(f"No row has a value for the {role}.")
    return records[~absent]


def _settle_plus_groups(
    table: Sheet, cells: Cells, records: pd.DataFrame, groups: list[str]
) -> pd.DataFrame:
    if not records["plus_group"].any():
        return records
    if records["plus_group"].all() and records["age"].nunique() > 1:
        # Otolith readers write 2+ for a fish of two years and some growth.
        table.notes.append("Every age ends in +, so none was taken as a plus group.")
        return records.assign(plus_group=False)
    samples = [records[name] for name in groups] or np.zeros(len(records))
    ceiling = records["age"].where(records["plus_group"]).groupby(samples).transform("min")
    clash = (records["age"] > ceiling) | ((records["age"] == ceiling) & ~records["plus_group"])
    if clash.any():
        row = int(records.index[clash][0])
        raise MortalityError(
            f"{cells.key_place(row)} holds {quoted(cells.keys[row])}, but there is also a "
            f"{ceiling[row]:g}+ group. Only the oldest age can be a plus group: add those fish "
            "to it, or remove the +."
        )
    return records


def _tallied(
    table: Sheet, cells: Cells, records: pd.DataFrame, columns: list[str], groups: list[str]
) -> pd.DataFrame:
    role = columns[0]
    if cells.counts is not None and (twice := records.duplicated([role, *groups])).any():
        row = int(records.index[twice][0])
        raise MortalityError(
            f"{cells.key_place(row)} repeats {role} {records[role][row]:g}. Add the rows up, or "
            "set group to the column that tells the samples apart."
        )
    labels = "".join(label for group in groups for label in records[group].unique())
    if GUESSED_ENCODING in table.notes and not labels.isascii():
        warn(GUESSED_ENCODING)
    if cells.counts is None and role == "age" and len(records) > 2 and records["age"].is_unique:
        warn("Each row was read as one fish, yet no age repeats. Is the count column missing?")
    keys = [column for column in columns if column != "count"]
    tally = records.groupby(keys, sort=False, as_index=False)[["count"]].sum()
    result = tally.sort_values(role, kind="stable", ignore_index=True)[columns]
    for name in (role, "count"):
        if (result[name] % 1 == 0).all() and result[name].max() < 2**53:
            result[name] = result[name].astype("int64")
    result.attrs = {"notes": table.notes}
    return result
