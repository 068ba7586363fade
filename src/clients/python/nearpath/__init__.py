"""Finds the propagation paths in a channel sounding.

    result = nearpath.estimate(Y, f, positions, max_paths=3)
    result.paths["azimuthDeg"]

The `nearpath` command does all the computing, in one process that is kept for later calls.
"""

from ._command import run
from ._errors import Error, InputError, SoundingWarning
from ._estimate import estimate
from ._process import close
from ._result import Result

__all__ = ["Error", "InputError", "Result", "SoundingWarning", "close", "estimate", "run"]
