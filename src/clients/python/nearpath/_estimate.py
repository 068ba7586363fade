from __future__ import annotations

import os
import warnings
from collections.abc import Callable

from numpy.typing import ArrayLike

from ._errors import Error, InputError, SoundingWarning
from ._process import exchange
from ._progress import Bar, is_watched
from ._request import encode
from ._result import Result


def estimate(
    Y: ArrayLike | os.PathLike[str],
    f: ArrayLike | os.PathLike[str] | None = None,
    positions: ArrayLike | os.PathLike[str] | None = None,
    *,
    progress: bool | Callable[[float, str], object] | None = None,
    **options: object,
) -> Result:
    """Finds the paths in one sounding.

    Args:
        Y: Complex, elements x frequencies, or receiving x transmitting ports x frequencies. Or a file's name.
        f: The frequencies in Hz, or text such as "28GHz:30GHz".
        positions: Elements x 3, in metres, or text such as "uca:720,0.5".
        progress: Whether to draw a bar, or a function of the fraction done and a few words. By default a terminal or a
            notebook gets a bar after a second.
        **options: Any flag of `nearpath estimate`, as in `max_paths=3`, `azimuth=(-60, 60)` or `out="report.html"`, and
            any further array of the sounding, as in `tx_positions=...`. Elements, ports and axes count from 1.

    Raises:
        InputError: The input or an option is wrong.
        Error: The nearpath process failed. The next call starts another.
    """
    bar = Bar(delay=0 if progress else 1 if progress is None and is_watched() else float("inf"))
    request = encode({"Y": Y, "f": f, "positions": positions, **options})
    try:
        reply, npz = exchange(request, progress if callable(progress) else bar)
    finally:
        bar.clear()
    if "error" in reply:
        raise (InputError if reply["isInput"] else Error)(reply["error"])
    for text in reply["warnings"]:
        warnings.warn(text, SoundingWarning, stacklevel=2)
    return Result(npz, reply["columns"], reply["table"], reply["notes"])
