"""What all widgets share.

Derive from `ScriptWidget` for a widget with its own JavaScript, and from `BoxWidget` for one that
holds several. Either way, write `_summary` and `_picture`. A mistake made from Python raises; one
made with the mouse goes through `reporting`, and shows in a `ScriptWidget`. A widget's parts use
the functions here, since a public method would be a promise to users.
"""

from __future__ import annotations

import base64
import difflib
import inspect
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ...tables._interface import write_file
from ._assets import Assets, read
from ._offline import encode, keep_ready_to_publish, page_of
from ._saved_picture import captioned
from ._traits import publish
from .compat._ipykernel import keep_on_this_thread, reply_through_the_stream, runs_unattended
from .compat._ipywidgets import EmbeddedWhole, ShownByMimeBundle, view_bundle

FULL_WIDTH = {"width": "100%", "min_width": "0"}  #: a layout
_RECEIPTS = 16  # are kept, since a host may pass on only the last of several changes


def refuse_unknown(owner: str, given: Iterable[str], known: Iterable[str]) -> None:
    """Raise for a keyword that is not ``known``; ipywidgets would only warn."""
    options = sorted(known)
    for name in given:
        if name not in options:
            close = difflib.get_close_matches(name, options, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"it takes {', '.join(options)}"
            raise TypeError(f"{owner} has no option {name!r}; {hint}")


class _Widget(ShownByMimeBundle, traitlets.HasTraits):
    """The behaviour that both kinds of widget have."""

    def __init__(self, **traits: Any) -> None:
        settable = (name for name, trait in self.traits().items() if not trait.read_only)
        public = {name for name in settable if name[0] != "_"} - {"comm", "keys", "log"}
        given = (name for name in traits if name[0] != "_" and name != "model_id")
        refuse_unknown(type(self).__name__, given, public)
        reply_through_the_stream()
        super().__init__(**traits)
        keep_on_this_thread(self)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the widget as it is now to one HTML file, which needs no Python and no network.

        There it does what it can by itself, and hides the rest. The file holds the data on show.
        """
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must name a file, such as 'tree.html', not {path!r}")
        if getattr(self, "comm", None) is None:
            raise ValueError(f"this {type(self).__name__} has been closed; make it again")
        write_file(page_of(repr(self), _exported(self)).encode(), path)

    def _apply(self, **changes: Any) -> None:
        """Take up new values of `Checked` traits. If it raises, nothing may have changed."""
        publish(self, changes)

    def _summary(self) -> str:
        """The widget's result in a few words, for its ``repr``."""
        return ""

    def _picture(self) -> bytes | None:
        """A PNG file for viewers without a kernel, or None if there is nothing to show."""
        return None

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._summary()})"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = view_bundle(self)
        data["text/plain"] = repr(self)
        if picture := self._picture():
            data["image/png"] = base64.b64encode(captioned(picture)).decode("ascii")
        if runs_unattended():
            keep_ready_to_publish(self, _send_offline_state)
        return data, metadata


def error_of(widget: ScriptWidget) -> str:
    """The message that a widget shows, or ""."""
    return widget._error  # noqa: SLF001


def show_error(widget: ScriptWidget, message: str) -> None:
    """Show a message in a widget; "" takes it away."""
    widget._error = message  # noqa: SLF001


@contextmanager
def reporting(widget: ScriptWidget) -> Iterator[None]:
    """Show an exception in the widget, since Jupyter shows none that a front-end event raises."""
    show_error(widget, "")
    try:
        yield
    except Exception as error:
        widget._report(error)  # noqa: SLF001


def _source_to_json(source: Any, widget: object) -> Any:
    return source if isinstance(source, dict) else f"IPY_MODEL_{source.model_id}"


class ScriptWidget(_Widget, EmbeddedWhole, anywidget.AnyWidget):
    """A widget drawn by its own JavaScript.

    Name its files in ``_assets``. The script gives its root the class ``pq-widget``, and shows
    ``errorBanner`` of ``model.js``. Its ``model.send({event: "select", node: 3})`` calls
    ``self._on_select(node=3)``. A handler with a parameter ``buffers`` also gets the message's
    binary parts.

    A gesture names a node or a unit by its number, and may arrive after the numbers have changed.
    Call `_next_edition` when they do: gestures that were made before are then dropped.

    In a page without Python, the script's ``standIn`` takes the place of the handlers, and finds
    what `_offline_state` returns in ``_offline``.
    """

    _esm = read("_shared/loader.js")

    #: The message on show, or "".
    _error = traitlets.Unicode().tag(sync=True)

    _edition = traitlets.Int().tag(sync=True)
    _receipts = traitlets.Tuple().tag(sync=True)  # of the last gestures: see requests.js
    _offline = traitlets.Unicode().tag(sync=True)  # empty while a page is listening

    #: The events that name nothing by number, and so count in any edition.
    _always_valid = frozenset({"room", "stop"})

    # For loader.js and mount.js.
    _source = traitlets.Any().tag(sync=True, to_json=_source_to_json)
    _bundle_key = traitlets.Unicode().tag(sync=True)
    _own_id = traitlets.Unicode().tag(sync=True)

    _assets: Assets

    def __init__(self, **traits: Any) -> None:
        self._source, self._bundle_key = self._assets.source(), self._assets.key
        self._own_id = traits.pop("model_id", None) or uuid.uuid4().hex
        super().__init__(model_id=self._own_id, **traits)
        self.on_msg(self._receive)

    def _receive(self, _widget: object, content: object, buffers: Sequence[memoryview]) -> None:
        if not (isinstance(content, dict) and "event" in content):
            return  # it is for a user's callback
        details = dict(content)
        event, receipt = details.pop("event"), details.pop("receipt", None)
        is_late = details.pop("edition", self._edition) != self._edition
        if event == "bundle":
            self.send({"bundle": self._assets.bundle})
            return
        with self._answering(receipt):
            if not is_late or event in self._always_valid:
                with reporting(self):
                    self._dispatch(event, details, buffers)

    @contextmanager
    def _answering(self, receipt: str | None) -> Iterator[None]:
        """Deal with a gesture, and then tell the page so, if it waits to hear."""
        try:
            yield
        finally:
            self._answer(receipt)

    def _answer(self, *receipts: str | None) -> None:
        self._receipts = (*self._receipts, *filter(None, receipts))[-_RECEIPTS:]

    def _next_edition(self) -> None:
        """Drop the gestures that are on their way. Hold the sync until the new state is set."""
        self._edition += 1

    def _offline_state(self) -> dict[str, Any]:
        """What the script needs beyond the traits where there is no Python: JSON, with any bytes.

        A live widget is never asked. It must leave the widget as it was.
        """
        return {}

    def _embedded_traits(self) -> dict[str, Any]:
        return {"_offline": encode(self._offline_state())}

    def _dispatch(self, event: str, details: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        """Call the handler of an event. Override it to sift events, or to take a detail out."""
        handler = getattr(self, f"_on_{event}")
        if "buffers" in inspect.signature(handler).parameters:
            details = details | {"buffers": buffers}
        handler(**details)

    def _report(self, error: Exception) -> None:
        """Show what a mouse action has raised."""
        ours = isinstance(error, ValueError | TypeError | OSError | traitlets.TraitError)
        self._error = str(error) if ours else f"{type(error).__name__}: {error}"


class BoxWidget(_Widget, ipywidgets.VBox):  # type: ignore[misc]
    """A column of widgets. A `ScriptWidget` among them styles it, and greys it out."""

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.add_class("pq-widget")

    def close(self) -> None:
        """Close the widget and the controls in it."""
        if self.comm is not None:
            close_all(self.children)
        super().close()


def synced_state(widget: ScriptWidget) -> dict[str, Any]:
    """The traits that a widget's own script reads, as the page has them."""
    shared = ScriptWidget.class_trait_names(sync=True)
    state = widget.get_state().items()
    return {name: value for name, value in state if name not in {*shared, "_esm", "_anywidget_id"}}


def _exported(widget: Any) -> dict[str, Any]:
    """A widget and all that it holds, for ``page.js``."""
    own = widget.get_state()
    part = {"classes": own["_dom_classes"]}
    if isinstance(widget, ScriptWidget):
        extra = {"_offline": widget._offline_state(), "_error": ""}  # noqa: SLF001
        shared = {"_edition": own["_edition"], "_receipts": []}
        return part | {
            "_source": widget._assets.bundle,  # noqa: SLF001
            "_bundle_key": own["_bundle_key"],
            "_own_id": own["_own_id"],
            "_exported": encode(synced_state(widget) | shared | extra),
        }
    return part | {"children": [_exported(child) for child in getattr(widget, "children", ())]}


def _send_offline_state(widget: Any) -> None:
    if isinstance(widget, ScriptWidget):
        widget._offline = encode(widget._offline_state())  # noqa: SLF001


def pop_layout(widget: str, options: dict[str, Any]) -> dict[str, Any]:
    """Take out any ``layout``, as keywords. The reader has an option of that name too."""
    if isinstance(layout := options.get("layout"), str):
        raise TypeError(
            "a widget's layout= is its size on the page; for the layout of a table, use "
            f"pq.{widget}(pq.read_table(path, layout={layout!r}))"
        )
    return {"layout": options.pop("layout")} if "layout" in options else {}


def close_all(widgets: Iterable[Any]) -> None:
    """Close these widgets, and all that they hold."""
    for widget in widgets:
        # A layout and a style are widgets too, which would stay open for good.
        looks = (getattr(widget, name, None) for name in ("layout", "style"))
        close_all(getattr(widget, "children", ()))
        for part in (widget, *looks):
            if isinstance(part, ipywidgets.Widget):
                part.close()
