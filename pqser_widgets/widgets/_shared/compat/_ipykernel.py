"""What the widgets need of ipykernel, and of the programs that run it."""

from __future__ import annotations

import asyncio
import os
import threading
from typing import Any

from IPython.core.getipython import get_ipython

from . import optional


def _kernel() -> Any:
    return getattr(get_ipython(), "kernel", None)


@optional
def reply_through_the_stream() -> None:
    """Keep ipykernel 7.0 to 7.3 from missing a message that arrives as it sends a reply.

    They read requests through a ZeroMQ stream, but write replies to the stream's bare socket.
    ZeroMQ signals only once that there is something to read, and such a write uses the signal up:
    the kernel then looks idle, and hears no click and no cell. Widgets send messages while cells
    finish, so they provoke it. ipykernel 7.4 writes through the stream itself.
    """
    manager = _kernel().shell_channel_thread.manager
    if hasattr(manager, "_shell_socket"):
        manager._shell_socket = _kernel().shell_stream


class _HandBack:
    """Stands in for a comm's ``handle_msg``."""

    def __init__(self, comm: Any, loop: asyncio.AbstractEventLoop) -> None:
        self._handle, self._loop, self._thread = comm.handle_msg, loop, threading.current_thread()

    def __call__(self, message: dict[str, Any]) -> None:
        if threading.current_thread() is self._thread:
            self._handle(message)
        else:  # in the caller's context, which tells ipykernel what the replies belong to
            self._loop.call_soon_threadsafe(self._handle, message)


@optional
def keep_on_this_thread(widget: Any) -> None:
    """Handle here the messages for ``widget``, and for all that it holds or will hold.

    JupyterLab 4.4 to 4.6 and their Notebook 7 have ipykernel 7 handle a widget's messages on a
    second thread, even while a cell runs. Neither Matplotlib nor our widgets are safe on two
    threads, and no interrupt reaches the second.
    """
    if isinstance(widget.comm.handle_msg, _HandBack):
        return
    widget.comm.handle_msg = _HandBack(widget.comm, asyncio.get_running_loop())
    if widget.has_trait("children"):
        _keep_children(widget)
        widget.observe(lambda change: _keep_children(change.owner), "children")


def _keep_children(box: Any) -> None:
    for child in box.children:
        keep_on_this_thread(child)


@optional
def runs_unattended() -> bool:
    """Whether the cell is run by a program that shows no widget, and may save it in a page.

    nbclient, which serves nbconvert, Jupyter Book and papermill, says so only by allowing no
    input. Voilà runs its cells through nbclient too, but a page is listening. All versions.
    """
    in_voila = "VOILA_PREHEAT" in os.environ
    return _kernel().get_parent("shell")["content"]["allow_stdin"] is False and not in_voila


@optional
def answers_a_page() -> bool:
    """Whether the kernel is dealing with a widget's message, and not with a cell. All versions."""
    return bool(_kernel().get_parent("shell")["header"]["msg_type"] == "comm_msg")
