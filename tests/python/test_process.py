"""Signals, threads, and other libraries in the same process."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import echelon
import pandas as pd
import pytest


@pytest.fixture
def ctrl_c():
    """A shell's background job begins with SIGINT ignored, and Python then installs no handler."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_ctrl_c_from_another_thread_returns_the_best_plan(hard, ctrl_c):
    has_plan = threading.Event()

    def interrupt():
        has_plan.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    result = echelon.solve(hard, time_limit=200, progress=lambda now: now.cost and has_plan.set())
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert echelon.evaluate(hard, result).cost == pytest.approx(result.cost)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_other_threads_run_while_it_solves(hard, ctrl_c):
    """Without a callback, only a released GIL lets the timer's thread send the signal before the limit."""
    edits = pd.DataFrame({"scenario": ["more"], "edit": ["scale_demand"], "value": [1.01]})
    network = echelon.read(hard)
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    study = echelon.scenarios(network, edits, time_limit=200)
    assert study.results["base"].stop_reason == "interrupted"


def test_an_exception_of_the_callback_ends_the_call(hard):
    calls = []

    def progress(now):
        calls.append(threading.current_thread())
        raise ZeroDivisionError("enough")

    with pytest.raises(ZeroDivisionError, match="enough"):
        echelon.solve(hard, time_limit=1e6, progress=progress)
    assert calls == [threading.current_thread()]


def test_solves_run_side_by_side(hard):
    costs = []
    threads = [threading.Thread(target=lambda: costs.append(echelon.solve(hard, iterations=20).cost)) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(costs) == 3 and len(set(costs)) == 1


@pytest.mark.parametrize("modules", ["echelon, numpy, h5py", "h5py, numpy, echelon"])
def test_it_works_beside_h5py_and_starts_no_mpi(modules):
    script = f"""
import {modules}
with h5py.File("mine.h5", "w") as mine:
    for folder in ("first", "second"):
        result = echelon.solve("instances/example", iterations=5)
        result.save(folder)
        with h5py.File(folder + "/run.h5") as run:
            mine[folder] = run["incumbents"]["cost"]
        assert abs(numpy.min(mine[folder]) / result.cost - 1) < 1e-9
assert "libmpi" not in open("/proc/self/maps").read()
"""
    as_a_rank = {**os.environ, "OMPI_COMM_WORLD_SIZE": "2", "PMIX_RANK": "0"}
    done = subprocess.run([sys.executable, "-c", script], env=as_a_rank, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_pool_of_processes_returns_results_that_can_be_saved(two_dcs):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result = pool.apply(echelon.solve, (two_dcs,))
    assert result.cost == 320
    assert list(result.assignments["customer"]) == [1, 2, 3]
    result.save("plan", workbook=True)
    assert echelon.evaluate(two_dcs, "plan").cost == 320


@pytest.mark.parametrize("kind", ["solve", "scenarios", "greenfield"])
def test_a_pickle_saves_the_same_files(kind):
    extra = {
        "solve": {"baseline": "instances/example-today"},
        "scenarios": {"edits": "instances/scenarios/plants.csv"},
        "greenfield": {"dcs": (4, 5)},
    }
    made = getattr(echelon, kind)("instances/example", **extra[kind])
    made.save("before")
    pickle.loads(pickle.dumps(made)).save("after")
    files = [path.relative_to("before") for path in Path("before").rglob("*") if path.suffix in (".csv", ".geojson")]
    assert len(files) > 5
    assert all((Path("before") / file).read_bytes() == (Path("after") / file).read_bytes() for file in files)


def test_a_pickle_of_another_release_keeps_its_tables(two_dcs, monkeypatch):
    stored = pickle.dumps(echelon.solve(two_dcs))
    monkeypatch.setattr(echelon._core, "version", "99")
    result = pickle.loads(stored)
    assert (result.cost, len(result.assignments)) == (320, 3)
    with pytest.raises(ValueError, match="only that release can save it"):
        result.save("plan")


def test_exiting_while_a_daemon_thread_solves_is_quiet(hard):
    script = (
        "import echelon, threading; begun = threading.Event();"
        f"solve = lambda: echelon.solve({hard!r}, 200, progress=lambda now: begun.set());"
        "threading.Thread(target=solve, daemon=True).start(); begun.wait()"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=100)
    assert (done.returncode, done.stderr) == (0, b"")
