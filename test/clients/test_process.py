import multiprocessing
import os
import shlex
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import nearpath
import pytest
from pytest import approx
from support import ENDLESS, PACKAGE, RING, F, Y, descendants, eventually, noisy, stat, wave


def azimuth_found(azimuth_deg):
    return nearpath.estimate(noisy(wave(azimuth_deg)), F, RING).paths.azimuthDeg[0]


def processes():
    return descendants(os.getpid())


def test_threads_share_one_process_until_it_is_closed():
    azimuths = list(range(-150, 150, 40))
    azimuth_found(0)
    (first,) = processes()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(azimuth_found, azimuths)) == approx(azimuths, abs=0.3)
    assert processes() == [first]
    nearpath.close()
    assert processes() == []


def test_a_forked_child_has_a_process_of_its_own():
    azimuth_found(0)
    before = processes()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(azimuth_found, [10, 20]) == approx([10, 20], abs=0.3)
        others = set(processes()) - set(before)
    assert len(others) == 2
    eventually(lambda: not any(map(stat, others)))
    assert azimuth_found(30) == approx(30, abs=0.3)
    assert processes() == before


def test_a_killed_process_is_replaced():
    def kill(*_):
        for pid in processes():
            os.kill(pid, signal.SIGKILL)

    azimuth_found(0)
    kill()
    assert azimuth_found(10) == approx(10, abs=0.3)
    with pytest.raises(nearpath.Error, match="killed by signal 9") as caught:
        nearpath.estimate(Y, F, RING, progress=kill, **ENDLESS)
    assert not isinstance(caught.value, nearpath.InputError)


def test_ctrl_c_stops_the_work_behind_a_wrapper_and_the_next_call_is_right(monkeypatch):
    wrapper = ["sh", "-c", 'echo starting; node "$0" "$@"; :', str(PACKAGE / "dist/cli.js")]
    monkeypatch.setenv("NEARPATH", shlex.join(wrapper))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job starts with it ignored
    working = []

    def interrupt(*_):
        working.extend(processes())
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        nearpath.estimate(Y, F, RING, progress=interrupt, **ENDLESS)
    assert len(working) == 2
    eventually(lambda: not any(map(stat, working)))
    monkeypatch.delenv("NEARPATH")
    assert azimuth_found(10) == approx(10, abs=0.3)


def test_a_progress_function_cannot_start_another_estimate():
    with pytest.raises(nearpath.Error, match="within its own progress"):
        nearpath.estimate(Y, F, RING, progress=lambda *_: azimuth_found(0))


@pytest.mark.parametrize(
    "call",
    [
        "nearpath.estimate(Y, F, RING, progress=lambda *_: print(flush=True), **ENDLESS)",
        "sys.stderr = sys.stdout; nearpath.run('estimate', 'run.npz', *FLAGS)",
    ],
    ids=["estimate", "run"],
)
def test_a_killed_python_leaves_no_process(call):
    script = f"import nearpath, sys; from support import *; np.savez('run', Y=Y, f=F, positions=RING); {call}"
    with subprocess.Popen([sys.executable, "-Buc", script], stdout=subprocess.PIPE) as python:
        python.stdout.readline()
        (working,) = descendants(python.pid)
        python.kill()
    eventually(lambda: not stat(working))


@pytest.mark.parametrize(
    ("command", "message"),
    [("/absent/nearpath", "cannot be started"), ("sh -c 'echo no node >&2; exit 3'", "status 3 .*\nno node")],
)
def test_a_command_that_does_not_work_is_named(command, message, monkeypatch):
    monkeypatch.setenv("NEARPATH", command)
    with pytest.raises(nearpath.Error, match=message):
        azimuth_found(0)
