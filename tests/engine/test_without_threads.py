"""The package sorts where psutil and threads are lacking, as they are in Pyodide."""

import subprocess
import sys
import threading

import joblib
import psutil
import pytest
import threadpoolctl

import pqser_widgets as pq
from pqser_widgets.engine import _memory, _threads

BARE = """
import sys, threading

def refuse(self):
    raise RuntimeError("can't start new thread")

threading.Thread.start = refuse
sys.modules.update(dict.fromkeys(["psutil", "joblib", "threadpoolctl"]))

import pqser_widgets as pq
from pqser_widgets import *
from scipy import sparse

F = pq.testmatr("blocks", blocks=4, size=50)
assert pq.pspectrsort(F) == pq.spectrsort(F)
graves = pq.datasets.simulated_graves()
print(pq.seriate(graves), pq.seriate(graves, method="unimodal").phases())
try:
    pq.seriate(sparse.eye_array(10**6, format="csr"), kind="dissimilarity")
except ValueError as error:
    print(error)
"""


def test_importing_and_sorting_need_neither_psutil_nor_threads():
    run = subprocess.run([sys.executable, "-c", BARE], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    assert "would take about 8,000.0 GB" in run.stdout


def fail(*arguments):
    raise RuntimeError("not on this platform")


def test_workers_that_cannot_start_leave_the_job_to_the_caller(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", fail)
    F = pq.testmatr("blocks", blocks=4, size=50)
    with joblib.parallel_config(backend="threading"):
        assert pq.pspectrsort(F, n_jobs=2) == pq.spectrsort(F)


@pytest.fixture
def unknown_blas(monkeypatch):
    monkeypatch.setattr(threadpoolctl, "ThreadpoolController", fail)
    _threads._libraries.cache_clear()
    yield
    _threads._libraries.cache_clear()


def test_libraries_that_import_but_fail_are_done_without(monkeypatch, unknown_blas):
    whole = psutil.virtual_memory().total
    monkeypatch.setattr(psutil, "virtual_memory", fail)
    assert 0 < _memory.available_memory() <= whole
    assert pq.seriate(pq.datasets.simulated_graves()).tree.kind == "Q"
