"""Finding the fish in a frequency table, however it is laid out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError
from mortality_lib.inputs import headings, limits
from mortality_lib.inputs.numerals import is_blank, looks_numeric
from mortality_lib.inputs.sheets import Sheet, plain_name

LAYOUTS = ("counts", "fish", "columns", "across")
AGE_HEADING = re.compile(r"(?:age[\s_.-]*)?(\d{1,3}\s*(?:\+|[\s_]plus)?)", re.IGNORECASE)


@dataclass
class Cells:
    """One age or length (the key) per record, still as text, with its count and group labels.

    `counts` is None for one row per fish. `totals` pairs a printed total with the records it sums.
    """

    keys: list[str]
    key_place: Callable[[int], str]
    counts: list[str] | None = None
    count_place: Callable[[int], str] = str
    groups: dict[str, list[str]] = field(default_factory=dict)
    totals: list[tuple[str, slice]] = field(default_factory=list)
    is_grid: bool = False


@dataclass(frozen=True)
class Choices:
    """What the caller said about the columns. `role` is "age" or "length"."""

    role: str
    key: str | None
    count: str | None
    group: str | Sequence[str] | None
    layout: str | None

    def is_key(self, name: str) -> bool:
        if self.key is not None:
            return name == plain_name(self.key)
        return bool((headings.is_age if self.role == "age" else headings.is_length)(name))

    def is_header(self, row: list[str]) -> bool:
        if any(self.is_key(plain_name(cell)) for cell in row):
            return True
        ages = [row[i] for i in _age_headings(row)]
        if self.role != "age" or self.key is not None or len(ages) < 2:
            return False
        is_labelled = headings.is_group(plain_name(row[0])) or self.layout == "across"
        return bool(is_labelled or all(age[0].isalpha() for age in ages))


def _age_headings(row: list[str]) -> list[int]:
    matches = ((i, AGE_HEADING.fullmatch(cell)) for i, cell in enumerate(row))
    return [i for i, m in matches if m and int(re.sub(r"\D", "", m[1])) <= limits.OLDEST_AGE]


def find_cells(sheet: Sheet, choices: Choices) -> Cells:
    if choices.layout is not None:
        checks.one_of(choices.layout, "layout", LAYOUTS)
    key = sheet.find(choices.role, choices.key, choices.is_key)
    if key is None or choices.layout == "across" or _runs_across(sheet, key, choices):
        return _across(sheet, choices)
    names = [plain_name(heading) for heading in sheet.header]
    if choices.group is None:
        groups = [i for i, name in enumerate(names) if headings.is_group(name) and i != key]
    else:
        chosen = [choices.group] if isinstance(choices.group, str) else choices.group
        groups = [sheet.named("group", name) for name in chosen]
    count = None
    if choices.layout in (None, "counts"):
        count = _count_column(sheet, key, choices)
    others = [i for i in range(len(names)) if i not in (key, count, *groups)]
    unknown = [
        i for i in others if not headings.describes_one_fish(names[i]) and _is_numeric(sheet, i)
    ]
    unknown = [i for i in unknown if not headings.is_group(names[i]) and sheet.header[i]]
    if count is not None:
        if choices.group is None and _repeats(sheet, [key, *groups]):
            # Some other column must tell the samples apart; take the first that can.
            labels = (i for i in others if not _is_numeric(sheet, i))
            groups += [i for i in labels if not _repeats(sheet, [key, *groups, i])][:1]
        return _down(sheet, key, count, groups)
    if choices.layout == "fish" or (choices.layout is None and not unknown):
        sheet.notes.append("Read as one row per fish.")
        return _down(sheet, key, None, groups)
    is_clear = unknown == others and not _repeats(sheet, [key, *groups])
    if not unknown or choices.layout == "counts" or not (is_clear or choices.layout):
        raise MortalityError(
            f"It is not clear which of the columns {sheet.describe(range(len(names)))} holds the "
            "number of fish. Set count to its name, or set layout to 'fish' for one row per fish "
            "or to 'columns' for one column per sample."
        )
    samples = [i for i in unknown if not headings.is_total(names[i])] or unknown
    if len(samples) == 1:
        sheet.notes.append(f"Took column {sheet.describe(samples)} as the number of fish.")
        return _down(sheet, key, samples[0], groups)
    return _by_column(sheet, key, samples, groups)


def _count_column(sheet: Sheet, key: int, choices: Choices) -> int | None:
    if choices.count is not None:
        return sheet.named("count", choices.count)
    columns = [
        i
        for i, heading in enumerate(sheet.header)
        if i != key and headings.is_count(plain_name(heading)) and not _is_serial(sheet, i)
    ]
    if len(columns) > 1:
        raise MortalityError(
            f"Columns {sheet.describe(columns)} could each be the count. Set count to one, or set "
            "layout to 'columns' if each is a sample."
        )
    return columns[0] if columns else None


def _is_serial(sheet: Sheet, column: int) -> bool:
    """A column "Fish" or "No." that climbs row by row, or holds codes, names fish, not counts."""
    if plain_name(sheet.header[column]) not in ("fish", "no", "number", "num", "n"):
        return False
    cells = sheet.column(column)
    if not any(map(looks_numeric, cells[:50])):
        return True
    if len(cells) < 5 or not all(cell.isdecimal() and len(cell) < 16 for cell in cells):
        return False
    if all(int(a) < int(b) for a, b in pairwise(cells)):
        raise MortalityError(
            f"Column {sheet.describe([column])} rises in every row, so it may number the fish "
            "and not count them. Set layout to 'fish' if so, or else set count to its name."
        )
    return False


def _is_numeric(sheet: Sheet, column: int) -> bool:
    cells = [row[column] for row in sheet.rows[:200] if not is_blank(row[column])]
    return bool(cells) and sum(map(looks_numeric, cells)) * 2 >= len(cells)


def _repeats(sheet: Sheet, columns: list[int]) -> bool:
    return len({tuple(row[i] for i in columns) for row in sheet.rows}) < len(sheet.rows)


def _runs_across(sheet: Sheet, key: int, choices: Choices) -> bool:
    if choices.layout or choices.role != "age" or key != 0 or len(_age_headings(sheet.header)) < 2:
        return False
    if len(_age_headings(sheet.column(0))) == len(sheet.rows):
        raise MortalityError(
            "Both the header and the first column look like ages. Set layout to 'across' if the "
            "ages are in the header, or to 'columns' if they run down the first column."
        )
    return True


def _labels(sheet: Sheet, groups: list[int], copies: int = 1) -> dict[str, list[str]]:
    for column in groups:
        if "" in (cells := sheet.column(column)):
            raise MortalityError(
                f"{sheet.place(cells.index(''), column)} is blank. Fill in every row's group, "
                "as merged cells do not, or set group to other columns."
            )
    return {sheet.heading(i): sheet.column(i) * copies for i in groups}


def _down(sheet: Sheet, key: int, count: int | None, groups: list[int]) -> Cells:
    sheet.note_unused({key, count, *groups})
    cells = Cells(sheet.column(key), lambda i: sheet.place(i, key), groups=_labels(sheet, groups))
    if count is not None:
        cells.counts, cells.count_place = sheet.column(count), lambda i: sheet.place(i, count)
        if len(sheet.totals) == 1:
            cells.totals = [(sheet.totals[0][count], slice(None))]
    return cells


def _by_column(sheet: Sheet, key: int, samples: list[int], groups: list[int]) -> Cells:
    sheet.notes.append("Read as one column per sample.")
    sheet.note_unused({key, *samples, *groups})
    rows = len(sheet.rows)
    names = [sheet.header[column] for column in samples for _ in range(rows)]
    spans = [slice(n * rows, (n + 1) * rows) for n in range(len(samples))]
    return Cells(
        keys=sheet.column(key) * len(samples),
        key_place=lambda i: sheet.place(i % rows, key),
        counts=[cell for column in samples for cell in sheet.column(column)],
        count_place=lambda i: sheet.place(i % rows, samples[i // rows]),
        groups=_labels(sheet, groups, len(samples)) | {"sample": names},
        totals=[
            (row[c], span)
            for row in sheet.totals[:1]
            for c, span in zip(samples, spans, strict=True)
        ],
        is_grid=True,
    )


def _across(sheet: Sheet, choices: Choices) -> Cells:
    ages = _age_headings(sheet.header)
    if not ages or choices.role != "age":
        raise MortalityError(
            f"The header holds no ages: {sheet.describe(range(len(sheet.header)))}."
        )
    after = [i for i in range(ages[0], len(sheet.header)) if i not in ages]
    if odd := [i for i in after if not headings.is_total(plain_name(sheet.header[i]))]:
        raise MortalityError(
            f"Among the ages in the header, {sheet.describe(odd)} is not an age. Correct or "
            "remove that column."
        )
    sheet.notes.append("Read with the ages across the columns.")
    labels, rows = list(range(ages[0])), list(range(len(sheet.rows)))
    sheet.note_unused({*labels, *ages})
    if labels:
        names = [plain_name(cell) for cell in sheet.column(0)]
        wanted = plain_name(choices.count).__eq__ if choices.count else headings.is_count
        counted = [i for i in rows if wanted(names[i])]
        if len(counted) == 1:
            if skipped := [sheet.numbers[i] for i in rows if i not in counted]:
                sheet.notes.append(f"Rows not used: {checks.listing(skipped)}.")
            rows, labels = counted, []
        elif choices.count:
            raise MortalityError(
                f"count is set to {choices.count!r}, but no one row has that name."
            )
    records = [(row, column) for row in rows for column in ages]
    groups = {}
    for column, cells in zip(labels, _labels(sheet, labels).values(), strict=True):
        is_named = sheet.header[column] and not choices.is_key(plain_name(sheet.header[column]))
        groups[sheet.header[column] if is_named else "sample"] = [cells[row] for row, _ in records]
    return Cells(
        keys=[sheet.header[column] for _, column in records],
        key_place=lambda i: f"Column {records[i][1] + 1} of the header",
        counts=[sheet.rows[row][column] for row, column in records],
        count_place=lambda i: sheet.place(*records[i]),
        groups=groups,
        is_grid=True,
    )
