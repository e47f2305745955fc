"""Stand-alone Voilà 0.5 has no route for interrupts, so Stop cannot reach a kernel that is busy.

Run as a program, this is ``voila`` with that one route added. ``make app`` starts it.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from . import optional

_HAS_ROUTE = "PQSER_VOILA_INTERRUPTS"  # in the environment, which the kernels inherit


@optional
def refuses_interrupts() -> bool:
    """Whether this kernel is of a stand-alone Voilà without the route."""
    shell: Any = get_ipython()
    folder = Path(shell.kernel.parent.connection_file).parent  # a Jupyter server's has no such name
    return folder.name.startswith("voila_") and _HAS_ROUTE not in os.environ


@optional
def _interrupt_routes(server_url: str) -> list[Any]:
    from jupyter_server.services.kernels.handlers import KernelActionHandler, KernelHandler

    class WithCookie(KernelHandler):
        """A POST needs the XSRF cookie, which Voilà does not set. Each page asks for its kernel."""

        def get(self, kernel_id: str) -> Any:
            _ = self.xsrf_token  # reading it sets the cookie
            return super().get(kernel_id)

    kernel = server_url.rstrip("/") + r"/api/kernels/(?P<kernel_id>[\w-]+)"
    os.environ[_HAS_ROUTE] = "1"
    return [(kernel, WithCookie), (kernel + "/(?P<action>interrupt)", KernelActionHandler)]


def _serve() -> None:
    from voila.app import Voila

    class InterruptibleVoila(Voila):  # type: ignore[misc]
        def init_handlers(self) -> list[Any]:
            return [*(_interrupt_routes(self.server_url) or []), *super().init_handlers()]

    InterruptibleVoila.launch_instance()


if __name__ == "__main__":
    _serve()
