"""Finding and running the `nearpath` command."""

from __future__ import annotations

import contextlib
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import IO

from ._errors import Error, InputError


def find_command() -> list[str]:
    """NEARPATH, or else the command that this package came with, or else the one on the PATH."""
    given = os.environ.get("NEARPATH", "").strip()
    if given:
        words = [given] if os.path.isfile(given) else _split(given)
        return [shutil.which(words[0]) or words[0], *words[1:]]
    here = Path(__file__).resolve().parent
    origin = {"node": None, "script": os.path.normpath(here / "../../../../dist/cli.js")}
    with contextlib.suppress(FileNotFoundError):
        origin = json.loads((here / "origin.json").read_text("utf-8"))
    node = shutil.which(origin["node"] or "node") or shutil.which("node")
    if node and origin["script"] and os.path.isfile(origin["script"]):
        return [node, origin["script"]]
    if found := shutil.which("nearpath"):
        return [found]
    raise Error(
        "The nearpath command was not found. Install Node and nearpath's npm package, "
        "or set NEARPATH to the command, as in 'node /path/to/nearpath/dist/cli.js'."
    )


def _split(text: str) -> list[str]:
    try:
        # On Windows a backslash is part of a path.
        return shlex.split(text.replace("\\", "\\\\") if os.name == "nt" else text)
    except ValueError as error:
        raise Error(f"NEARPATH cannot be split into words: {error}.") from None


def start(words: list[str], stdout: int | IO[bytes], stderr: int | IO[bytes]) -> subprocess.Popen[bytes]:
    """Starts the command so that it ends when its input is closed, as it is if Python is killed.

    It has a session of its own, so that a Ctrl-C at the prompt spares it, and `stop` reaches a wrapper's children.
    """
    env = {**os.environ, "NEARPATH_ENDS_WITH_INPUT": "1"}
    try:
        return subprocess.Popen(
            words, stdin=subprocess.PIPE, stdout=stdout, stderr=stderr, env=env, start_new_session=True
        )
    except OSError as error:
        raise Error(f"The nearpath command, {words[0]}, cannot be started: {error.strerror}.") from None


def stop(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def run(*words: str | os.PathLike[str] | float) -> str:
    """Runs any nearpath command, and gives what it printed. Its notes and warnings go to `sys.stderr`.

    For example: `run("report", "paths", "--out", "campaign.npz")`.
    """
    given = [os.fspath(word) if isinstance(word, os.PathLike) else str(word) for word in words]
    command = [*find_command(), *given]
    with tempfile.TemporaryFile() as printed:
        with start(command, stdout=printed, stderr=subprocess.PIPE) as process:
            assert process.stderr
            failure = ""
            try:
                for line in (raw.decode(errors="replace") for raw in process.stderr):
                    if failure or line.startswith("error:"):
                        failure += line
                    else:
                        print(line, end="", file=sys.stderr)
                process.wait()
            finally:
                stop(process)
        if process.returncode:
            message = failure.removeprefix("error:").strip() or f"nearpath ended with status {process.returncode}."
            raise (InputError if process.returncode == 2 else Error)(message)
        printed.seek(0)
        return printed.read().decode(errors="replace")
