"""Saves a sounding, has nearpath find its paths, and reads them back. It needs NumPy, and nearpath on the PATH."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

# Put your own measurement here. This one is a source 2 m from a circular array, at 30 degrees.
f = np.linspace(28e9, 30e9, 101)  # Hz
turns = 2 * np.pi * np.arange(144) / 144
positions = 0.1 * np.c_[np.cos(turns), np.sin(turns), 0 * turns]  # metres, one row for each element
source = 2 * np.array([np.cos(np.pi / 6), np.sin(np.pi / 6), 0])
d = np.linalg.norm(source - positions, axis=1, keepdims=True)
Y = (29e9 / f) * (2 / d) * np.exp(-2j * np.pi * f * d / 299_792_458)  # elements x frequencies
Y += 0.05 * np.random.default_rng(1).normal(size=(144, 202)).view(complex)

with tempfile.TemporaryDirectory() as folder:
    sounding, output = Path(folder, "sounding.npz"), Path(folder, "paths.npz")
    np.savez(sounding, Y=Y, f=f, positions=positions)
    nearpath = shutil.which("nearpath") or "nearpath"  # Windows needs the full name of nearpath.cmd
    subprocess.run([nearpath, "estimate", sounding, "--out", output, "--with-residual"], check=True)
    with np.load(output) as file:
        result = dict(file)

for path in zip(result["azimuthDeg"], result["distanceM"], result["delayNs"], result["powerDb"]):
    print("azimuth {:.1f} deg, distance {:.2f} m, delay {:.2f} ns, power {:.1f} dB".format(*path))
print(f"residual power {np.mean(abs(result['residual']) ** 2):.4f}")
print("method", json.loads(str(result["nearpathResult"]))["settings"]["method"])
