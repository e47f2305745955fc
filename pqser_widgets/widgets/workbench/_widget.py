"""`explore`: from a spreadsheet to a chronology in one widget."""

from __future__ import annotations

import os
from typing import Any

from matplotlib.figure import Figure

from ..._text import plural
from ...plots._interface import as_cmap
from ...project._interface import (
    COLUMN_ROLES,
    SORTING,
    Choices,
    Look,
    as_reading,
    code_of,
    is_project,
    names_in,
    opened_project,
    origin_of,
    refuse_unknown_units,
    save_project,
)
from ...seriation._interface import OPTION_NAMES
from .._shared._base import BoxWidget, refuse_unknown, reporting
from .._shared._job import unannounced
from .._shared._traits import Checked, publish
from .._shared.compat._ipykernel import answers_a_page
from ..explorer._widget import TreeExplorer
from ..inspector._widget import FiedlerInspector
from ..matrix._widget import MatrixView
from ..panel._widget import TolerancePanel
from ._controls import Controls
from ._linking import Listener
from ._session import Prepared, Session

_SETTINGS = (*OPTION_NAMES, *COLUMN_ROLES, "reading", "first", "order", "level", "cmap")


def explore(data: Any = None, **settings: Any) -> Workbench:
    """Open the workbench: the reordered table, a verdict on it, and the means to change it.

    Parameters
    ----------
    data : matrix, path, file or Seriation, optional
        What `seriate` takes or gives, or a project that `Workbench.save` wrote. Without it, the
        workbench offers examples and a file upload.
    **settings
        The options of `seriate`, the other attributes of `Workbench` that can be set, and
        ``cmap`` for the matrix.

    Examples
    --------
    >>> bench = pq.explore(pq.datasets.simulated_graves())
    >>> bench.method = "unimodal"
    >>> bench.code
    'result = pq.seriate(data, method="unimodal")'
    >>> bench.undo()
    >>> bench.method
    'spectral'
    >>> bench.close()
    """
    return Workbench(data, **settings)


class Workbench(BoxWidget):
    """What `explore` returns, and takes the same arguments.

    Until there are data, every attribute is None.

    Attributes
    ----------
    result : Seriation
        In the order on show. Read-only.
    phases : Phases or None
        Those on show. There are none for data that fail the test against chance though they have
        units enough. Read-only.
    verdict, code : str
        The headline with all the findings, and the Python that gives ``result``. Read-only.
    kind, similarity, method, refine, tau, translate, circular, about
        As for `seriate`.
    reading : dict
        Options of `read_table`. What is left out is in its ``drop_rows`` and ``drop``.
    constraints : list of (earlier, later)
        Pairs of labels. The unimodal method obeys them, and the others are checked against them.
    level : float
        Of the phases.
    first : label or None
        A unit known to be early, which gives the order its direction.
    color_by, dates : str or None
        Columns of ``result.about``: one to colour the units by, and one to check the order against.
    order : array of int
        Set any order to rearrange the units, or None to go back to the method's.
    explorer, panel, inspector, matrix
        The `TreeExplorer`, `TolerancePanel`, `FiedlerInspector` and `MatrixView`.
    """

    result = Checked(read_only=True)
    phases = Checked(read_only=True)
    verdict = Checked(read_only=True)
    code = Checked(read_only=True)
    kind = Checked()
    similarity = Checked()
    method = Checked()
    refine = Checked()
    tau = Checked()
    translate = Checked()
    circular = Checked()
    about = Checked()
    color_by = Checked()
    dates = Checked()
    reading = Checked()
    constraints = Checked()
    level = Checked()
    first = Checked()
    order = Checked()

    def __init__(self, data: Any = None, **settings: Any) -> None:
        # A text, such as "long", can only be meant for the reader.
        layout = {} if isinstance(settings.get("layout"), str) else settings.pop("layout", {})
        if data is None and settings:
            raise TypeError(f"{min(settings)}= needs data: pass a table or a file's path as well")
        self._session = Session(Listener(self._request, self._show_view), self._show)
        # Before any widget is made, which a failure would leave open.
        prepared = None if data is None else self._opened(data, settings)
        super().__init__(layout=layout)
        self.add_class("pq-bench")
        self._controls = Controls(self._session, self._show_view)
        if prepared is None:
            self.children = [self._controls]
        else:
            self._session.adopt(prepared)

    def load(self, data: Any, **settings: Any) -> None:
        """Show other data or a project. The arguments are those of `explore`."""
        self._session.adopt(self._opened(data, settings))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the data and every choice to a project file, ``*.pqser``, which `explore` opens."""
        save_project(self._session.outcome, self._session.linked.look, path)
        self._controls.show_saved(self._session.outcome.choices)

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        self._step(-1)

    def redo(self) -> None:
        """Make again the last change that was undone, if there is one."""
        self._step(1)

    def figure(self) -> Figure:
        """The matrix as it is shown, as a Matplotlib figure."""
        return self._session.linked.matrix.view.figure()

    def close(self) -> None:
        """Close the workbench and its views."""
        if getattr(self, "comm", None) is not None:
            super().close()
            if self._session.views is not None:
                self._session.views.close()

    @property
    def data(self) -> Any:
        """A copy of the data as they came, with nothing left out: a table, or an open file."""
        return self._session.outcome.choices.origin.copy_of_data() if self._session.shown else None

    @property
    def explorer(self) -> TreeExplorer | None:
        """The tree. Selecting a node highlights its rows, and rearranging it sets ``order``."""
        return self._view("tree")  # type: ignore[no-any-return]

    @property
    def matrix(self) -> MatrixView | None:
        """The table or the similarity."""
        return self._session.views.matrix.view if self._session.views else None

    @property
    def panel(self) -> TolerancePanel | None:
        """The sliders for ``tau`` and ``translate``."""
        return self._view("panel")  # type: ignore[no-any-return]

    @property
    def inspector(self) -> FiedlerInspector | None:
        """The Fiedler eigenspace. Choosing one of its orders sets ``order``."""
        return self._view("inspector")  # type: ignore[no-any-return]

    def _view(self, name: str) -> Any:
        return self._session.views.widget(name) if self._session.views else None

    def _apply(self, **changes: Any) -> None:
        if changes.pop("reverse", False):
            changes["order"] = self.order[::-1]
        choices = self._session.outcome.choices.changed(**changes)
        self._session.adopt(self._prepared(choices, changes))

    def _opened(self, data: Any, settings: dict[str, Any]) -> Prepared:
        refuse_unknown("explore", settings, _SETTINGS)
        look: dict[str, Any] = {"cmap": as_cmap(settings.pop("cmap"))} if "cmap" in settings else {}
        origin = origin_of(data, settings.get("kind", "auto"))
        if not is_project(origin.data):
            return self._prepared(Choices.of(origin, **settings), settings, look)
        saved = opened_project(origin)
        choices = saved.choices.changed(**settings) if settings else saved.choices
        return self._prepared(choices, settings, {**saved.look, **look})

    def _prepared(
        self, choices: Choices, settings: dict[str, Any], look: Look | None = None
    ) -> Prepared:
        project = self._session.project
        proposal = project.propose(choices, unannounced)
        if "constraints" in settings:
            held = project.outcome.choices.constraints if project.outcome and look is None else ()
            new = [pair for pair in choices.constraints if pair not in held]
            refuse_unknown_units(new, proposal.outcome.rows, choices.left_out[0])
        return self._session.prepare(proposal, look)

    def _step(self, by: int) -> None:
        session, project = self._session, self._session.project
        position = project.history.position + by
        if project.history.step(position):
            session.adopt(session.prepare(project.propose_step(position, unannounced)))

    def _request(self, **changes: Any) -> None:
        """Follow a change made in the matrix or a view."""
        if answers_a_page():
            with reporting(self._controls):
                self._controls.request(**changes)
            return
        try:
            self._apply(**changes)
        except BaseException:
            self._session.linked.align(hidden_too=True)
            raise

    def _show(self) -> None:
        outcome = self._session.outcome
        choices, result = outcome.choices, outcome.result
        self._controls.show()
        self._show_view()
        values = {name: getattr(choices.options, name) for name in SORTING if self.has_trait(name)}
        values |= {name: getattr(choices, name) for name in (*COLUMN_ROLES, "level")}
        values |= {"result": result, "order": result.order, "phases": outcome.phases}
        values |= {"verdict": str(self._session.report), "code": code_of(outcome).line}
        values |= {"reading": as_reading(choices.reading), "constraints": list(choices.constraints)}
        given = choices.given_about
        about = given.frame.copy() if given else names_in(choices.reading, "about")
        publish(self, values | {"first": outcome.first, "about": about})

    def _show_view(self) -> None:
        self._controls.show_view()
        self.children = [self._controls, *self._session.linked.widgets]

    def _summary(self) -> str:
        if self._session.shown is None:
            return "no data yet"
        return f"{plural(len(self.order), 'unit')}: {self._session.report.headline.lower()}"

    def _picture(self) -> bytes | None:
        if self._session.shown is None:
            return None
        return self._session.linked.matrix.picture(self._session.report.headline)
