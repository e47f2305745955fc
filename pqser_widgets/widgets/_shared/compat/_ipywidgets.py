"""What the widgets need of ipywidgets beyond its public methods."""

from __future__ import annotations

from typing import Any

import anywidget

from . import optional
from ._ipykernel import answers_a_page

_VIEW = "application/vnd.jupyter.widget-view+json"


class ShownByMimeBundle:
    """ipywidgets 7 shows a widget by ``_ipython_display_``, which would leave no picture."""

    _ipython_display_ = None


def view_bundle(widget: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata that show a live widget. In ipywidgets 7, a box cannot make them."""
    if widget.comm is None:
        return {}, {}
    return {_VIEW: widget.get_view_spec()}, _host_metadata(widget) or {}


@optional
def _host_metadata(widget: Any) -> dict[str, Any]:
    """In Colab, anywidget 0.9 to 0.11 name here the manager that can draw them."""
    while not isinstance(widget, anywidget.AnyWidget):
        widget = widget.children[0]
    bundle: Any = anywidget.AnyWidget._repr_mimebundle_(widget)
    return dict(bundle[1])


class EmbeddedWhole:
    """Has ``ipywidgets.embed`` save what ``_embedded_traits`` adds, and every default too.

    In ipywidgets 7 and 8 it drops a trait that has its default value, which only a script built
    with the same defaults can do without. anywidget's ``_esm`` is such a trait.
    """

    def _embedded_traits(self) -> dict[str, Any]:
        raise NotImplementedError

    def _get_embed_state(self, drop_defaults: bool = False) -> dict[str, Any]:
        saved: dict[str, Any] = super()._get_embed_state()  # type: ignore[misc]
        # When a page is reloaded, ipywidgets makes this state of every widget, and discards it.
        if drop_defaults or not answers_a_page():
            saved["state"].update(self._embedded_traits())
        return saved
