"""Long work that the mouse started: it shows its progress, and a button stops it.

The kernel hears no click while a handler runs, so the work goes to a thread. It must touch no
widget: its result comes back to the kernel's own thread. Work that must touch widgets or
Matplotlib stays on that thread, and there the button interrupts the kernel.
"""

from __future__ import annotations

import asyncio
import contextvars
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, TypeVar

import traitlets

from ..._progress import unobserved, watched_by
from ._base import ScriptWidget, reporting
from .compat._voila import refuses_interrupts

_Result = TypeVar("_Result")

#: Told the name of each step of a job as it starts.
Announce = Callable[[str], None]

_PATIENCE = 0.25  # seconds; a job that ends sooner never shows a bar
_INTERVAL = 0.15  # seconds between updates of the bar


def unannounced(title: str) -> None:
    """The `Announce` of work that runs in the foreground."""


class _Stopped(BaseException):
    """Unwinds a job. It is no Exception, so that no fallback in a solver catches it."""


class Jobs:
    """Runs a widget's jobs, one at a time. ``settle`` is called when one ends, however it does."""

    def __init__(self, widget: JobWidget, settle: Callable[[], None]) -> None:
        self._widget, self._settle = widget, settle
        self._job: Future[Any] | None = None
        self._on_end: list[Callable[[], None]] = []

    @property
    def running(self) -> bool:
        """Whether a job is under way."""
        return self._job is not None

    @contextmanager
    def then(self, callback: Callable[[], None]) -> Iterator[None]:
        """Call back after the block; or, if that starts a job, when the job has ended."""
        earlier = self._job
        try:
            yield
        finally:
            if self._job is None or self._job is earlier:
                callback()
            else:
                self._on_end.append(callback)

    def start(self, work: Callable[[Announce], _Result], done: Callable[[_Result], None]) -> None:
        """Run ``work`` in place of any job under way, then give ``done`` its result.

        In a script, where nobody could click, both run at once and their errors are raised.
        """
        self.cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            loop = None
        if loop is None:
            try:
                done(work(unannounced))
            finally:
                self._settle()
            return
        job: Future[_Result] = Future()
        self._job, state, due = job, {"title": "Working", "share": 0.0}, 0.0
        # A callback would otherwise run in the job's context. ipykernel keeps the message that it
        # is answering in a context variable, and 7.0.1 refuses to update a widget without it.
        context, kernel_thread = contextvars.copy_context(), threading.current_thread()

        def show() -> None:
            if self._job is job:
                self._bar = dict(state)

        def call_in_kernel(callback: Callable[[], None]) -> None:
            if threading.current_thread() is kernel_thread:
                callback()
            else:
                with suppress(RuntimeError):  # the kernel has shut down meanwhile
                    loop.call_soon_threadsafe(callback, context=context)

        def report(**news: Any) -> None:
            nonlocal due
            if self._job is not job:
                raise _Stopped
            state.update(news)
            if "title" in news or time.monotonic() > due:
                due = time.monotonic() + _INTERVAL
                call_in_kernel(show)

        def run() -> None:
            try:
                with suppress(_Stopped), watched_by(lambda share: report(share=share)):
                    job.set_result(work(lambda title: report(title=title, share=0.0)))
            except Exception as error:
                job.set_exception(error)
            call_in_kernel(finish)

        def finish() -> None:
            if self._job is job:
                with self._ending(), reporting(self._widget):
                    try:
                        done(job.result())
                    finally:
                        self._settle()

        if _start_thread(run):
            (finish if wait([job], _PATIENCE).done else show)()
            return
        state |= {"holding": True, "stoppable": _is_interruptible()}
        with _interruptible():
            run()
        if self._job is job:  # interrupted
            self.stop()

    @contextmanager
    def holding_kernel(self, title: str) -> Iterator[None]:
        """Announce work on the kernel's own thread. The button interrupts it, with no error."""
        earlier, stoppable = self._bar, _is_interruptible()
        try:
            with _interruptible(), watched_by(unobserved):
                self._bar = {"title": title, "share": 0.0, "holding": True, "stoppable": stoppable}
                yield
        finally:
            self._bar = earlier

    def show(self, title: str, share: float) -> None:
        """Show the progress of something that is no job, such as an upload, until `cancel`."""
        self._bar = {"title": title, "share": share}

    def cancel(self) -> None:
        """Forget the job. It ends when it next reports progress, and its result is dropped."""
        with self._ending():
            pass

    def stop(self) -> None:
        """Cancel the job and settle, as the button does."""
        with self._ending():
            self._settle()

    @contextmanager
    def _ending(self) -> Iterator[None]:
        """Forget the job, and after the block tell those who wait for its end."""
        callbacks, self._on_end = self._on_end, []
        self._job, self._bar = None, {}
        try:
            yield
        finally:
            for callback in callbacks:
                callback()

    def hand_over(self, ticket: str, name: str, content: bytes) -> None:
        """Send a file, for the view that holds ``ticket`` to save: see ``downloader``."""
        self._widget.send({"ticket": ticket, "name": name}, [content])

    @property
    def _bar(self) -> dict[str, Any]:
        return self._widget._progress  # noqa: SLF001

    @_bar.setter
    def _bar(self, state: dict[str, Any]) -> None:
        self._widget._progress = state  # noqa: SLF001


def _start_thread(run: Callable[[], None]) -> bool:
    """Whether a thread could be started. Pyodide has an event loop, but no threads."""
    try:
        threading.Thread(target=run, daemon=True).start()
    except RuntimeError:
        return False
    return True


def _is_interruptible() -> bool:
    """Only the main thread hears an interrupt, and only if the server passes it on."""
    return threading.current_thread() is threading.main_thread() and not refuses_interrupts()


@contextmanager
def _interruptible() -> Iterator[None]:
    """Let an interrupt end the block quietly."""
    # Between two messages, which is when a job ends, the kernel ignores an interrupt.
    deaf = _is_interruptible() and signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    try:
        with suppress(KeyboardInterrupt):
            if deaf:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            yield
    finally:
        if deaf:
            signal.signal(signal.SIGINT, signal.SIG_IGN)


class JobWidget(ScriptWidget):
    """A widget with `Jobs`, in ``_jobs``. Its script shows ``progressBar`` of ``model.js``."""

    #: The title and the share done of the running job; empty if there is none.
    _progress = traitlets.Dict().tag(sync=True)

    @cached_property
    def _jobs(self) -> Jobs:
        return Jobs(self, self._settle)

    def close(self) -> None:
        """Close the widget, and stop what it is computing."""
        if self.comm is not None:
            self._jobs.cancel()
        super().close()

    @contextmanager
    def _answering(self, receipt: str | None) -> Iterator[None]:
        with self._jobs.then(lambda: self._answer(receipt)):
            yield

    def _settle(self) -> None:
        """Called when a job has ended, failed or been stopped."""

    def _on_stop(self) -> None:
        self._jobs.stop()
