"""The upload panel: choose a file, check what was understood, pick the limb, get a report."""

import threading
from typing import Any

import ipywidgets as widgets

from mortality_lib.classroom.canvas import BlitCanvas
from mortality_lib.classroom.controls import close_widgets
from mortality_lib.classroom.explorer import CSS, MimeBundle, Reading, live_or_still
from mortality_lib.classroom.notes import Note
from mortality_lib.classroom.own_data import report
from mortality_lib.classroom.own_data.analysis import Analysis, Field, Kind
from mortality_lib.classroom.own_data.form import Form
from mortality_lib.classroom.own_data.session import KINDS, File, Loaded, load, sample_file
from mortality_lib.core.errors import MortalityError
from mortality_lib.inputs.layouts import LAYOUTS
from mortality_lib.inputs.peeking import sheets_and_headings
from mortality_lib.inputs.sheets import read_bytes

AUTOMATIC = "(automatic)"
PANEL_CSS = """<style>
.mortality-panel .widget-html-content { line-height: 1.45; font-size: 14px; overflow-x: auto }
.mortality-panel th, .mortality-panel td { padding: 2px 9px }
.mortality-panel table { border-collapse: collapse; font-size: 13px }
.mortality-panel tr { border-bottom: 1px solid rgba(128, 128, 128, 0.25) }
.mortality-panel p, .mortality-panel ul { margin: 6px 0 }
.mortality-panel h4 { margin: 14px 0 4px; font-size: 15px }
.mortality-panel a { color: var(--jp-content-link-color); text-decoration: underline }
</style>"""


class Panel:
    def __init__(self) -> None:
        self.kind_menu = widgets.Dropdown(options=list(KINDS), description="Kind of data")
        self.path = widgets.Text(
            description="Or type a path, then press Enter", continuous_update=False
        )
        self.upload = widgets.FileUpload(description="Upload", accept=".csv,.tsv,.txt,.dat,.xlsx")
        self.sample = widgets.Button(description="Use the sample")
        self.reading = Form(self._read, takes_text=True)
        self.settings = Form(self._analyse)
        self.preview, self.results, self.downloads = (widgets.HTML() for _ in range(3))
        self.analysis: Analysis | None = None
        self._loaded: Loaded | None = None
        self._file = File("", b"")
        self._is_own_file = False
        # Each widget's callback may run in its own thread.
        self._busy = threading.RLock()
        self._file_parts = [self.upload, self.path, self.reading.view]
        self.view = self._lay_out()
        self.kind_menu.observe(self._on_kind, "value")
        self.upload.observe(self._on_upload, "value")
        self.path.observe(self._on_path, "value")
        self.sample.on_click(self._on_sample)
        self._on_sample()

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_menu.value]

    def _lay_out(self) -> Any:
        for control in (self.kind_menu, self.path):
            control.add_class("mortality-control")
        for button in (self.upload, self.sample):
            button.layout.width, button.layout.margin = "135px", "0 12px 4px 0"
        source = widgets.HBox([self.kind_menu, self.upload, self.path, self.sample])
        source.layout.flex_flow, source.layout.align_items = "row wrap", "flex-end"
        parts = [
            widgets.HTML(
                f"{CSS}{PANEL_CSS}<h4>1. Choose your data</h4>"
                "If a large upload does nothing, type its path."
            ),
            source,
            widgets.HTML("<h4>2. Check what was understood</h4>"),
            self.preview.add_class("mortality-preview"),
            self.reading.view,
            widgets.HTML("<h4>3. Choose the settings</h4>"),
            self.settings.view,
            widgets.HTML("<h4>4. Read the results</h4>"),
            self.results.add_class("mortality-results"),
            self.downloads,
        ]
        return widgets.VBox(parts, layout=widgets.Layout(max_width="830px")).add_class(
            "mortality-panel"
        )

    def _on_kind(self, _change: object) -> None:
        if self._is_own_file and self.kind.reader:
            self.open(self._file, is_own=True)
        else:
            self._on_sample()

    def _on_sample(self, _button: object = None) -> None:
        self.open(sample_file(self.kind) if self.kind.reader else File("", b""), is_own=False)

    def _on_upload(self, change: Any) -> None:
        if change["new"]:
            upload = change["new"][0]
            self.open(File(upload["name"], bytes(upload["content"])), is_own=True)

    def _typed_path(self) -> str:
        # Windows' "Copy as path" adds quotation marks.
        return str(self.path.value).strip().strip("\"'")

    def _on_path(self, _change: object) -> None:
        if path := self._typed_path():
            try:
                self.open(File(path, read_bytes(path)), is_own=True)
            except MortalityError as error:
                self._refuse_file(error)

    def open(self, file: File, *, is_own: bool) -> None:
        """Start afresh on a file. The sample's growth and traits never carry over to a user's."""
        with self._busy:
            self._file, self._is_own_file = file, is_own
            if self._typed_path() != file.name:
                self.path.value = ""
            for part in self._file_parts:
                part.layout.display = None if self.kind.reader else "none"
            self.reading.reset({})
            self.settings.reset({} if is_own else self.kind.sample_settings)
            self._read()

    def _reading_fields(self) -> dict[str, Field]:
        sheet = self.reading.values().get("sheet")
        sheets, headings = sheets_and_headings(
            self._file.content, None if sheet == AUTOMATIC else sheet
        )

        def menu(label: str, options: Any) -> Field:
            return Field(label, AUTOMATIC, (AUTOMATIC, *options))

        fields = {"sheet": menu("Sheet", sheets)} if len(sheets) > 1 else {}
        fields |= {role: menu(f"Column for {role}", headings) for role in self.kind.columns}
        if "group" in self.kind.columns:
            fields["layout"] = menu("Layout", LAYOUTS)
            fields["skip_blank"] = Field(f"Skip rows with no {self.kind.columns[0]}", False)
        if "history" not in self.kind.columns:
            fields["decimal"] = menu("Decimal mark", ".,")
        if not self._file.content.isascii() and not sheets:
            fields["encoding"] = Field("Encoding, such as cp1250")
        return fields

    def _read(self) -> None:
        with self._busy:
            self.preview.value = "Reading…"
            self.reading.show(self._reading_fields() if self.kind.reader else {})
            options = {k: v for k, v in self.reading.values().items() if v and v != AUTOMATIC}
            try:
                self._loaded = load(self.kind, self._file, options)
            except MortalityError as error:
                self._refuse_file(error)
                return
            understood = report.understood_html(self._loaded.data, self._file.name)
            self.preview.value = understood or "No file is needed. Type what you know below."
            self._analyse()

    def _refuse_file(self, error: MortalityError) -> None:
        self._loaded = self.analysis = None
        self.preview.value = Note(
            "The file could not be read.", str(error), "caution"
        )._repr_html_()
        # Hidden, not emptied: the form needs its fields to parse what was typed.
        self.settings.view.layout.display = "none"
        self.results.value = self.downloads.value = ""

    def _analyse(self) -> None:
        with self._busy:
            if self._loaded is None:
                return
            self.analysis, self.downloads.value = None, "Working…"
            self.settings.view.layout.display = None
            try:
                self.settings.show(self._loaded.fields(self.settings.values()))
                self.analysis = self._loaded.analyse(self.settings.values())
            except MortalityError as error:
                self.results.value = Note("No estimate.", str(error), "caution")._repr_html_()
                self.downloads.value = ""
                return
            self.results.value = report.results_html(self.analysis)
            page = report.report_html(self.analysis, self.results.value).encode()
            links = (
                _link("report", "mortality-report.html", page, "text/html"),
                _link(
                    "results as CSV",
                    "mortality-results.csv",
                    report.results_csv(self.analysis),
                    "text/csv",
                ),
            )
            self.downloads.value = f"<p>{' · '.join(links)}</p>"

    def close(self) -> None:
        close_widgets(self.view)

    def _repr_mimebundle_(self, **_options: object) -> MimeBundle:
        if self.analysis is None or (drawn := report.figure_of(self.analysis)) is None:
            return self.view._repr_mimebundle_(), {}
        reading = Reading(self.analysis.headline, has_estimate=True)
        description = "The panel for your own data, showing the result for its sample file."
        return live_or_still(self.view, BlitCanvas(drawn[0], []), description, reading)


def _link(what: str, name: str, content: bytes, media_type: str) -> str:
    address = report.data_uri(content, media_type)
    return f'<a download="{name}" href="{address}">Download the {what}</a>'
