"""A Jupyter server on loopback, with private settings."""

import os
import re
import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

TIMEOUT = 90  # seconds; generous, because a shared CI machine can stall

#: The Python of the server and its kernels. Name another environment's to test its front ends.
SERVER_PYTHON = os.environ.get("PQSER_SERVER_PYTHON", sys.executable)

_RUNNING = re.compile(r"is running at.*?(http://(?:127\.0\.0\.1|localhost):\d+)/", re.DOTALL)

#: For JupyterLab. Its default extension manager asks a registry.
LAB_OPTIONS = ["--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"]


def free_port():
    """A server takes another if this one has been taken meanwhile."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def on_loopback():
    """The options that every Jupyter server is started with."""
    return ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={free_port()}"]


@contextmanager
def serving(command, home, folder, patience=TIMEOUT):
    """Run a server in ``folder``; yield its address and token. Its log is ``home/server.log``."""
    token = secrets.token_hex(16)
    environment = os.environ | {
        "PATH": f"{Path(command[0]).parent}{os.pathsep}{os.environ['PATH']}",
        "IPYTHONDIR": str(home / "ipython"),
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTER_TOKEN": token,
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
    }
    environment.pop("MPLBACKEND", None)  # the kernel should choose as it does for a user
    log = home / "server.log"
    with log.open("w") as sink:
        server = subprocess.Popen(command, env=environment, stdout=sink, stderr=sink, cwd=folder)
    try:
        deadline = time.monotonic() + patience
        while not (running := _RUNNING.search(log.read_text())):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"the server did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield running[1], token
    finally:
        server.terminate()  # which `make` passes on
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def jupyter_server(home, folder):
    """Serve ``folder`` by each front end that is installed, as `serving` does."""
    command = [
        *(SERVER_PYTHON, "-m", "jupyterlab", *on_loopback(), *LAB_OPTIONS),
        f"--ServerApp.root_dir={folder}",
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LanguageServerManager.autodetect=False",  # which takes seconds
    ]
    return serving(command, home, folder)
