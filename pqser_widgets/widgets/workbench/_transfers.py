"""The controls for what passes between the page and Python as a file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from ...kernel._validate import as_choice
from ...plots._interface import publication
from ...project._interface import (
    SUFFIX,
    Alert,
    Choices,
    data_part,
    is_project,
    labels_by_name,
    opened_project,
    project_file,
    read_pairs,
    restored,
    uploaded,
)
from ...tables._interface import FileContent
from .._shared._job import Announce
from ._downloads import file_name, table_file, units_file
from ._following import BUSY, Following, Occasion
from ._upload import Upload

_FIGURES = {"matrix": "seriated", "ca": "CA", "column": "column"}


class Transfers(Following):
    @cached_property
    def _upload(self) -> Upload:
        return Upload()

    def _on_upload(
        self,
        holds: str,
        name: str,
        size: int,
        offset: int,
        buffers: Sequence[memoryview],
        draft: dict[str, str] | None = None,
    ) -> None:
        if offset == 0 and self._jobs.running:
            self._jobs.stop()
        try:
            content = self._upload.add(name, size, offset, b"".join(buffers))
        finally:
            if self._upload.is_under_way:
                self._jobs.show(f"Uploading {name}", self._upload.received / size)
            elif not self._jobs.running:
                self._jobs.cancel()
        if content is None:
            return
        if holds == "pairs":
            self._add_pairs_from(FileContent(name, content))
            return
        self._close_reading()
        origin, outcome = uploaded(name, content), self._session.project.outcome
        if draft is not None:
            shown = outcome.choices.origin if outcome else None
            choices, look = restored(name, content, draft["fingerprint"], shown)
            self._attempt(choices, Occasion(look=look, draft=draft["key"]))
        elif is_project(origin.data):
            choices, look = opened_project(origin)
            self._attempt(choices, Occasion(look=look))
        else:
            self._attempt_reading(Choices.of_upload(origin))

    def _add_pairs_from(self, file: FileContent) -> None:
        choices = self._choices
        left_out = {name: name for name in choices.left_out[0]}
        found = read_pairs(file, left_out | labels_by_name(self._session.outcome.rows))
        alert = Alert("pairs read", found.account, not found.is_sure, found.pairs)
        changed = choices.changed(constraints=[*choices.constraints, *found.pairs])
        self._attempt(changed, Occasion(alerts=(alert,)))

    def _on_stop(self) -> None:
        self._upload.stop()
        super()._on_stop()

    def _on_draft_data(self, key: str) -> None:
        """The page has no copy yet of the data that its draft needs."""
        if key == self._draft.get("dataKey") and self._draft["choices"]:
            self.send({"dataKey": key}, [data_part(self._session.outcome.choices).encode()])

    def _on_download(self, ticket: str, what: str, suffix: str = "", **style: Any) -> None:
        if self._wanted is not None:
            raise ValueError(BUSY)
        if what in _FIGURES:
            self._hand_over_figure(ticket, what, suffix, **style)
            return
        session = self._session
        outcome, report, look = session.outcome, session.report, session.linked.look
        files: dict[str, tuple[str, Callable[[], bytes]]] = {
            "table": (f"-seriated.{suffix}", lambda: table_file(outcome, suffix)),
            "units": ("-units.xlsx", lambda: units_file(outcome, report)),
            "project": (SUFFIX, lambda: project_file(outcome, look)),
        }
        ending, write = files[as_choice(what, "what", tuple(files))]
        name = file_name(outcome.choices.origin, ending)

        def work(announce: Announce) -> bytes:
            announce(f"Writing {name}")
            return write()

        def done(content: bytes) -> None:
            self._jobs.hand_over(ticket, name, content)
            if what == "project":
                self.show_saved(outcome.choices)

        self._jobs.start(work, done)

    def _hand_over_figure(self, ticket: str, what: str, suffix: str, **style: Any) -> None:
        """Here and now, since Matplotlib is not safe on two threads."""
        views, warnings = self._session.linked, list[str]()
        name = file_name(self._session.outcome.choices.origin, f"-{_FIGURES[what]}.{suffix}")
        with self._jobs.holding_kernel(f"Drawing {name}"):
            drawing = (views.matrix if what == "matrix" else views.widget(what)).drawing()
            content = publication(drawing, suffix, warn=warnings.append, **style)
            self._jobs.hand_over(ticket, name, content)
        if warnings:
            raise ValueError(" ".join(warnings))
