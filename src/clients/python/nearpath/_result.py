from __future__ import annotations

import io
import json
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ._command import run
from ._request import npz_of


class Result(Mapping[str, Any]):
    """The variables of an .npz result, by key or as attributes: `result["noisePower"]`, `result.delaySpreadNs`."""

    __module__ = "nearpath"

    paths: np.recarray[Any, np.dtype[Any]]
    """One record for each path, strongest first. What has several values for a path is a variable, as `sourceM` is."""

    notes: list[str]
    """What was assumed in reading the sounding, and what the array can never measure."""

    def __init__(self, npz: bytes, columns: Sequence[str], table: str, notes: Sequence[str]) -> None:
        with np.load(io.BytesIO(npz)) as file:
            arrays = dict(file)
        fields = [(name, arrays[name].dtype) for name in columns if name in arrays]
        self.paths = np.rec.fromarrays([arrays[name] for name, _ in fields], dtype=fields)
        self.notes = list(notes)
        self._table = table
        self._variables = {
            name: array.tolist() if array.ndim == 0 or array.dtype.kind == "U" else array
            for name, array in arrays.items()
        }

    @cached_property
    def details(self) -> dict[str, Any]:
        """The whole result as in a .json file, with the settings that repeat the run."""
        details: dict[str, Any] = json.loads(self["nearpathResult"])
        return details

    def save(self, path: str | os.PathLike[str], *flags: str | os.PathLike[str] | float) -> None:
        """Writes the result in the format that the name's ending picks.

        An .npz gets all variables as they are. Other files come from `nearpath report` or `nearpath convert` with
        `flags`, and lack what only the sounding gives. To have that too, give `out` to `estimate`.
        """
        name = Path(path).name.lower()
        if name.endswith(".npz") and not name.endswith(".sionna.npz") and not flags:
            Path(path).write_bytes(npz_of({key: np.asarray(value) for key, value in self.items()}))
            return
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder, "result.json")
            saved.write_text(self["nearpathResult"], "ascii")
            run("report" if name.endswith(".html") else "convert", saved, "--out", path, *flags)

    def __getitem__(self, name: str) -> Any:
        return self._variables[name]

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("_variables", ()):
            return self[name]
        advice = f" Give with_{name}=True to estimate." if name in ("channel", "residual") else ""
        raise AttributeError(f"The result has no variable {name!r}.{advice}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return "\n".join([self._table.rstrip(), *(f"note: {text}" for text in self.notes)])

    # A mapping would compare its arrays, which have no single truth value.
    __eq__ = object.__eq__
    __hash__ = object.__hash__
