"""One file and the choices made about it, independent of any widget."""

import hashlib
import io
from dataclasses import dataclass, field

import pandas as pd

from mortality_lib.classroom.own_data.ages import AGES
from mortality_lib.classroom.own_data.analysis import (
    Analysis,
    Field,
    Kind,
    Named,
    Settings,
    call_code,
)
from mortality_lib.classroom.own_data.lengths import LENGTHS
from mortality_lib.classroom.own_data.life_history import LIFE_HISTORY
from mortality_lib.classroom.own_data.tags import HISTORIES, RETURNS
from mortality_lib.core.errors import collect_warnings
from mortality_lib.inputs.bundled import DATA

KINDS = {kind.name: kind for kind in (AGES, LENGTHS, RETURNS, HISTORIES, LIFE_HISTORY)}


@dataclass(frozen=True)
class File:
    """`name` is what the script opens: the path as typed, or an upload's file name."""

    name: str
    content: bytes


def sample_file(kind: Kind) -> File:
    return File(f"../data/{kind.sample}", (DATA / kind.sample).read_bytes())


@dataclass(frozen=True)
class Loaded:
    """A file as the reader understood it."""

    kind: Kind
    source: str = "Values typed in"
    code: str = ""
    data: pd.DataFrame = field(default_factory=pd.DataFrame)
    warnings: tuple[str, ...] = ()

    def fields(self, settings: Settings) -> dict[str, Field]:
        return self.kind.fields(self.data, settings)

    def analyse(self, chosen: Settings) -> Analysis:
        """Run every applicable method. Settings that were not chosen take their defaults."""
        fields = self.fields(chosen)
        settings = {name: chosen.get(name, field.default) for name, field in fields.items()}
        analysis = Analysis(self.kind.name, self.source, self.data, cautions=list(self.warnings))
        analysis.settings = {fields[name].label: value for name, value in settings.items()}
        analysis.script += [self.code] * bool(self.code)
        with collect_warnings() as warnings:
            self.kind.analyse(analysis, Named("data", self.data), settings)
        analysis.cautions += warnings
        return analysis


def load(kind: Kind, file: File, options: Settings) -> Loaded:
    if kind.reader is None:
        return Loaded(kind)
    with collect_warnings() as warnings:
        data = kind.reader(io.BytesIO(file.content), **options)
    fingerprint = hashlib.sha256(file.content).hexdigest()[:12]
    code = f"data = {call_code(kind.reader, file.name, **options)}"
    return Loaded(kind, f"{file.name} (SHA-256 {fingerprint})", code, data, tuple(warnings))
