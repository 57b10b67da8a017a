"""Printed and derived values side by side, checked against the ledger."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from mortality_lib.classroom.ledger import Entry, LedgerError, Printed, entries
from mortality_lib.presentation.tables import NO_VALUE, Table

Derived = Mapping[str, float] | pd.DataFrame
VERDICTS = {
    "matches": "matches",
    "rounding": "rounding",
    "erratum": "erratum",
    "unresolved": "unresolved",
    "no_data": "inputs not printed",
}
LONGEST_OPEN_TABLE = 16


@dataclass(frozen=True, repr=False)
class PrintedAndDerived:
    """The comparison for one box or table. A long one shows a summary and folds the rest."""

    source: str
    item: str
    shown: Table
    folded: Table | None

    def __repr__(self) -> str:
        return "\n".join(repr(table) for table in (self.shown, self.folded) if table)

    def _repr_mimebundle_(self, **_options: object) -> tuple[dict[str, str], dict[str, Any]]:
        html = self.shown._repr_html_()
        if self.folded:
            html += f"<details><summary>Every value</summary>{self.folded._repr_html_()}</details>"
        return {"text/plain": repr(self), "text/html": html}, {"ledger": [self.source, self.item]}


def _by_quantity(derived: Derived) -> dict[str, float]:
    if not isinstance(derived, pd.DataFrame):
        return {quantity: float(value) for quantity, value in derived.items()}
    return {
        f"{label}: {column}": float(value)
        for label, row in derived.iterrows()
        for column, value in row.dropna().items()
    }


def compare_printed(
    source: str, item: str, derived: Derived, as_rounded: Derived | None = None
) -> PrintedAndDerived:
    """Check every ledger row of `item`, and raise LedgerError if a status is untrue.

    `as_rounded` holds, for each rounding row, the value got by redoing the source's rounding.
    The cells of a DataFrame are the quantities "row: column", and it is shown as a grid.
    """
    rows = {row.quantity: row for row in entries() if (row.source, row.item) == (source, item)}
    if not rows:
        raise LedgerError(f"The ledger has nothing for {source}, {item}.")
    values = _by_quantity(derived)
    rounded = {} if as_rounded is None else _by_quantity(as_rounded)
    faults = [f"{name} is not in the ledger" for name in values | rounded if name not in rows]
    for name, row in rows.items():
        if fault := row.fault(values.get(name), rounded.get(name)):
            faults.append(f"{name} {fault}")
    if faults:
        raise LedgerError(f"{source}, {item}: " + "; ".join(faults))
    caption = f"{source}, {item}: {_tally(list(rows.values()))}"
    if len(rows) <= LONGEST_OPEN_TABLE:
        return PrintedAndDerived(source, item, _listed(list(rows.values()), values, caption), None)
    differing = [row for row in rows.values() if row.status != "matches"]
    if isinstance(derived, pd.DataFrame):
        everything = _grid(derived, rows, values)
    else:
        everything = _listed(list(rows.values()), values, "")
    shown = _listed(differing, values, caption)
    if not 0 < len(differing) <= LONGEST_OPEN_TABLE:
        shown = replace(shown, header=[], rows=[], marked=frozenset())
    return PrintedAndDerived(source, item, shown, everything)


def _tally(rows: list[Entry]) -> str:
    counts = Counter(row.status for row in rows)
    matching = counts.pop("matches", 0)
    others = "".join(f"; {VERDICTS[status]}: {count}" for status, count in counts.items())
    return f"{matching} of {len(rows)} printed values reproduced{others}"


def _listed(rows: list[Entry], values: Mapping[str, float], caption: str) -> Table:
    notes = list(dict.fromkeys(row.note for row in rows if row.note))
    body = []
    for row in rows:
        shown = NO_VALUE
        if row.quantity in values:
            form = row.pinned or Printed(row.printed)
            shown = form.alongside(values[row.quantity], extra_decimals=0 if row.pinned else 1)
        reference = f" [{notes.index(row.note) + 1}]" if row.note else ""
        body.append([row.quantity, row.printed, shown, VERDICTS[row.status] + reference])
    marked = frozenset((i, 3) for i, r in enumerate(rows) if r.status not in ("matches", "no_data"))
    numbered = [f"[{i + 1}] {note}" for i, note in enumerate(notes)]
    return Table(["Quantity", "Printed", "Derived", "Verdict"], body, caption, numbered, marked)


def _grid(frame: pd.DataFrame, rows: Mapping[str, Entry], values: Mapping[str, float]) -> Table:
    body, marked = [], set()
    for i, label in enumerate(frame.index):
        cells = [str(label)]
        for j, column in enumerate(frame.columns, start=1):
            name = f"{label}: {column}"
            if name not in values:
                cells.append(NO_VALUE)
                continue
            cells.append(Printed(rows[name].printed).alongside(values[name], extra_decimals=0))
            if rows[name].status != "matches":
                cells[-1] += f" ({rows[name].printed})"
                marked.add((i, j))
        body.append(cells)
    key = "Derived values. Where the printed one differs, it follows in brackets in a marked cell."
    header = [str(frame.index.name or ""), *map(str, frame.columns)]
    return Table(header, body, "", [key], frozenset(marked))
