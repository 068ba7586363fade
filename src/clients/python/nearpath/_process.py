"""The one nearpath process, and the messages on its pipes."""

from __future__ import annotations

import atexit
import contextlib
import io
import json
import os
import subprocess
import tempfile
import threading
from collections.abc import Callable, Sequence
from typing import Any, cast

from ._command import find_command, start, stop
from ._errors import Error

Message = dict[str, Any]


class _Process:
    def __init__(self, command: list[str]) -> None:
        self.command = command
        # A file, since a pipe that nobody reads would fill and block the process.
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._popen = start([*command, "answer"], stdout=subprocess.PIPE, stderr=self._log)
        # Unbuffered, so that closing it never writes half a request.
        self._input = cast(io.BufferedWriter, self._popen.stdin).raw
        self._output = cast(io.BufferedReader, self._popen.stdout)

    def begin(self, parts: Sequence[bytes]) -> None:
        """Sends a request, and waits until the process has taken it."""
        with contextlib.suppress(OSError):  # `receive` tells why the pipe broke
            for part in parts:
                rest = memoryview(part)
                while rest:
                    rest = rest[self._input.write(rest) :]
        self.receive()
        self._log.truncate(0)

    def receive(self) -> tuple[Message, bytes]:
        # A wrapper, such as npx, may print lines of its own.
        for line in self._output:
            if line.startswith(b'{"') and line.endswith(b"\n"):
                message: Message = json.loads(line)
                data = self._output.read(message.get("size", 0))
                if len(data) == message.get("size", 0):
                    return message, data
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._popen.wait(1)
        self.stop()
        status = self._popen.returncode
        how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        self._log.seek(0)
        last_words = self._log.read()[-2000:].decode(errors="replace")
        raise Error(f"The nearpath process {how} before it answered.\n{last_words}".strip())

    def stop(self) -> None:
        stop(self._popen)

    def release(self) -> None:
        """Closes this side's files, without taking any lock."""
        for file in (self._input, self._output.raw, self._log):
            file.close()
        self._popen.poll()


_current: _Process | None = None
_lock = threading.RLock()
_is_busy = False


def exchange(parts: Sequence[bytes], on_progress: Callable[[float, str], object]) -> tuple[Message, bytes]:
    """Gives the reply to one request, and its file. Threads take turns."""
    global _is_busy
    with _lock:
        if _is_busy:
            raise Error("nearpath.estimate cannot be called from within its own progress function.")
        try:
            _is_busy = True
            process = _begin(parts)
            while True:
                message, data = process.receive()
                if "fraction" not in message:
                    return message, data
                on_progress(float(message["fraction"]), message["text"])
        except BaseException:
            # After Ctrl-C or a failure, the pipes may hold half a message.
            _discard()
            raise
        finally:
            _is_busy = False


def _begin(parts: Sequence[bytes]) -> _Process:
    global _current
    command = find_command()
    if _current and _current.command == command:
        with contextlib.suppress(Error):  # it died while it was idle
            _current.begin(parts)
            return _current
    _discard()
    _current = _Process(command)
    _current.begin(parts)
    return _current


def _discard() -> None:
    global _current
    process, _current = _current, None
    if process:
        process.stop()
        process.release()


def close() -> None:
    """Ends the nearpath process and frees its memory, once it is idle. The next estimate starts another."""
    with _lock:
        if _is_busy:
            raise Error("nearpath.close cannot be called from within a progress function.")
        _discard()


def _at_exit() -> None:
    if _lock.acquire(blocking=False):
        _discard()
        _lock.release()
    elif process := _current:  # a daemon thread is using it
        process.stop()


def _after_fork() -> None:
    """A forked child must neither use its parent's process nor keep it alive."""
    global _current, _lock, _is_busy
    if _current:
        _current.release()
    _current, _lock, _is_busy = None, threading.RLock(), False


atexit.register(_at_exit)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
