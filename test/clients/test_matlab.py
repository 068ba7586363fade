import os
import signal
import subprocess
from pathlib import Path

import nearpath
import pytest
from support import ENDLESS, descendants, eventually, stat

FUNCTION = Path(nearpath.run("client", "matlab").strip())


def octave(script):
    paths = ["--path", FUNCTION, "--path", Path(__file__).parent]
    return ["octave-cli", "--norc", "--no-history", "--quiet", *paths, "--eval", script]


@pytest.fixture(autouse=True)
def temporary(folder, monkeypatch):
    (folder / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder / "tmp"))
    return folder / "tmp"


def test_one_sounding_many_and_wrong_input(temporary):
    subprocess.run(octave("check_function"), check=True)
    assert list(temporary.iterdir()) == []


def test_no_syntax_is_octaves_alone():
    parsing = "".join(f"__parse_file__('{file}');" for file in FUNCTION.rglob("*.m"))
    subprocess.run(octave(f"warning('error', 'Octave:language-extension'); {parsing}"), check=True)


@pytest.mark.parametrize("ending", ["Ctrl-C", "killed"])
def test_an_octave_that_is_stopped_leaves_no_process(ending, temporary):
    options = ", ".join(f"{name!r}, {value!r}" for name, value in ENDLESS.items())
    call = f"nearpath(complex(randn(32, 40), randn(32, 40)), '28GHz:30GHz', 'uca:32,0.02', {options})"
    with subprocess.Popen(octave(call), start_new_session=True, stderr=subprocess.DEVNULL) as process:
        # The command's threads show that Node has started.
        eventually(lambda: any(len(os.listdir(f"/proc/{pid}/task")) > 1 for pid in descendants(process.pid)))
        working = descendants(process.pid)
        if ending == "killed":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
    eventually(lambda: not any(map(stat, working)))
    assert list(temporary.iterdir()) == []
