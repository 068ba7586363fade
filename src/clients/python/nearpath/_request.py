"""Arguments as a request. They are sorted by their type alone: the command knows what each name means."""

from __future__ import annotations

import io
import json
import os
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

FORMAT = 1


def encode(arguments: Mapping[str, object]) -> list[bytes]:
    """A line of JSON, and the files that follow it."""
    request: dict[str, object] = {"format": FORMAT, "folder": os.getcwd()}
    texts: list[tuple[str, object]] = []
    # The mark of a native sounding also keeps this file from being empty.
    numbers: dict[str, NDArray[Any]] = {"nearpathSounding": np.ones(())}
    files = [("", numbers)]
    for name, value in arguments.items():
        if name == "Y" and isinstance(value, (str, os.PathLike)):
            request["input"] = os.fspath(value)
        elif name != "Y" and isinstance(value, Mapping):
            files.append((name, {key: _array(f"{name}[{key!r}]", entry) for key, entry in value.items()}))
        elif name == "Y" or value is not None:
            array = _array(name, value)
            if array.dtype.kind in "iufc" and array.size > 0:
                numbers[name] = array
            elif name == "Y" or (array.dtype.kind == "b" and array.ndim > 0):
                raise InputError(f"{name} must hold numbers, but has the shape {array.shape} and type {array.dtype}.")
            else:
                texts += [(name, item) for item in array.ravel().tolist()]
    contents = [npz_of(arrays) for _, arrays in files]
    sizes = [{"name": name, "size": len(data)} for (name, _), data in zip(files, contents)]
    return [json.dumps({**request, "texts": texts, "files": sizes}).encode() + b"\n", *contents]


def _array(name: str, value: object) -> NDArray[Any]:
    """The value as an array of numbers, truth values or text."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif isinstance(value, (list, tuple)):
        value = [os.fspath(item) if isinstance(item, os.PathLike) else item for item in value]
    if any(map(np.ma.is_masked, value if isinstance(value, list) else [value])):
        raise InputError(f"{name} has masked values, which would be used. Leave them out, or use drop or band.")
    try:
        array = np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{name} cannot be made an array: {error}") from None
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "iufcbU":
        raise InputError(f"{name} must be numbers or text, not {type(value).__name__} (NumPy type {array.dtype}).")
    if kind == "f" and size not in (4, 8):
        return array.astype(np.float64)
    return array.astype(np.complex128) if kind == "c" and size > 16 else array


def npz_of(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """As `np.savez`, which reserves some names. Equal arrays give equal bytes, so the command knows a pattern again."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, array)
    return buffer.getvalue()
