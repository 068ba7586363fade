"""The build backend that pip calls (PEP 517).

It needs no download and writes nothing beside the source, so it works offline and from a read-only npm package. The
wheel remembers the command that came with the source, which therefore need not be on the PATH.
"""

from __future__ import annotations

import base64
import hashlib
import json
import shutil
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parent
ROOT = SOURCE.parents[2]


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    package = json.loads((ROOT / "package.json").read_text("utf-8"))
    name = f"nearpath-{package['version']}"
    metadata = [
        "Metadata-Version: 2.1",
        "Name: nearpath",
        f"Version: {package['version']}",
        f"Summary: {package['description']}",
        f"License: {package['license']}",
        "Requires-Python: >=3.9",
        "Requires-Dist: numpy>=1.21",
    ]
    wheel = ["Wheel-Version: 1.0", "Generator: nearpath", "Root-Is-Purelib: true", "Tag: py3-none-any"]
    origin = {"node": shutil.which("node"), "script": str(ROOT / package["bin"]["nearpath"])}
    files = {f"nearpath/{path.name}": path.read_bytes() for path in SOURCE.glob("nearpath/*") if path.is_file()}
    files["nearpath/origin.json"] = json.dumps(origin).encode()
    files[f"{name}.dist-info/METADATA"] = _lines(metadata)
    files[f"{name}.dist-info/WHEEL"] = _lines(wheel)
    record = f"{name}.dist-info/RECORD"
    files[record] = _lines([*(f"{path},{_hash(data)},{len(data)}" for path, data in files.items()), f"{record},,"])

    target = Path(wheel_directory, f"{name}-py3-none-any.whl")
    with zipfile.ZipFile(target, "w") as archive:
        for path, data in files.items():
            archive.writestr(path, data)
    return target.name


def _lines(lines: list[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _hash(data: bytes) -> str:
    return "sha256=" + base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
