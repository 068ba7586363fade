"""Algorithm 1 of Ji, Fan and Pedersen (2018) in vectorised NumPy: the speed and accuracy baseline.

Usage: baseline.py FILE.npz PATHS OUT.json
The grids suit the paper's array (radius 0.5 m, 29 GHz) and sources 1.5 m or more away within 25 degrees
of its plane. Single precision, two threads and cached path lengths keep it a fair opponent.
"""

import json
import resource
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

LIGHT = 299_792_458.0
STEPS = np.array([0.4, 0.006, 0.05])  # azimuth in degrees, cos(elevation), 1 / distance
WINDOW = np.stack(np.meshgrid(*[[-1, 0, 1]] * 3), axis=-1).reshape(-1, 3)
ZOOMS = 5
pool = ThreadPoolExecutor(2)


def direction(azimuth_deg, elevation_deg):
    az, el = np.radians(azimuth_deg), np.radians(elevation_deg)
    return np.stack([np.cos(el) * np.cos(az), np.cos(el) * np.sin(az), np.sin(el)], axis=-1)


def response(path, positions, f, c=LIGHT):
    """M x K response of one path with unit gain at the array centroid and the band centre."""
    r = positions - positions.mean(axis=0)
    e = direction(path["azimuthDeg"], path["elevationDeg"])
    d0 = path["distanceM"]
    if d0 is None:
        extra, spread = -(r @ e), np.ones(len(r))
    else:
        d = np.linalg.norm(d0 * e - r, axis=1)
        extra, spread = ((r * r).sum(axis=1) - 2 * d0 * (r @ e)) / (d + d0), d0 / d
    centre = (f[0] + f[-1]) / 2
    delay = path["delayNs"] * 1e-9 + extra / c
    return spread[:, None] * (centre / f) * np.exp(-2j * np.pi * np.outer(delay, f))


def geometry(cells, r):
    """Extra path length and spreading of each element, for rows of (azimuth, cos elevation, 1 / distance)."""
    e = direction(cells[:, 0], np.degrees(np.arccos(cells[:, 1])))
    curve = cells[:, 2:3]
    numerator = (r * r).sum(axis=1) * curve - 2 * e @ r.T
    ratio = np.sqrt(1 + curve * numerator)
    return (numerator / (1 + ratio)).astype(np.float32), (1 / ratio).astype(np.float32)


def initial_cell(column, wavenumber, blocks):
    """Eq. (15): the matched filter at one frequency."""
    y = np.stack([column.real, column.imag], axis=1).astype(np.float32)

    def power(block):
        extra, weight = block
        phase = np.float32(wavenumber) * extra
        a, b = (weight * np.cos(phase)) @ y, (weight * np.sin(phase)) @ y
        return (a[:, 0] - b[:, 1]) ** 2 + (a[:, 1] + b[:, 0]) ** 2

    return np.concatenate(list(pool.map(power, blocks))).argmax()


def beams(cells, real, imag, r, f):
    """The array's output towards each cell at every frequency, with the weights of eq. (12)."""
    wavenumber = (2 * np.pi * f / LIGHT).astype(np.float32)

    def beam(extra, spread):
        phase = np.outer(extra, wavenumber)
        cos, sin, weight = np.cos(phase), np.sin(phase), spread / np.linalg.norm(spread)
        return (weight @ (cos * real - sin * imag) + 1j * (weight @ (cos * imag + sin * real))) / f

    return np.array(list(pool.map(beam, *geometry(cells, r))))


def estimate(Y, f, positions, count):
    r = positions - positions.mean(axis=0)
    axes = np.arange(-180, 180, STEPS[0]), np.arange(1, 0.9, -STEPS[1]), np.arange(0.02, 0.7, STEPS[2])
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    blocks = [geometry(cells, r) for cells in np.array_split(grid, len(grid) // 128)]
    blocks = [(extra, spread / np.linalg.norm(spread, axis=1, keepdims=True)) for extra, spread in blocks]
    delay_step = 1 / (4 * len(f) * (f[1] - f[0]))
    residual, paths = Y.copy(), []
    for _ in range(count):
        k = (np.abs(residual) ** 2).sum(axis=0).argmax()  # eq. (14)
        cell = grid[initial_cell(residual[:, k], 2 * np.pi * f[k] / LIGHT, blocks)]
        real, imag = residual.real.astype(np.float32), residual.imag.astype(np.float32)
        delay = np.abs(np.fft.ifft(beams(cell[None], real, imag, r, f)[0], 4 * len(f))).argmax() * delay_step  # (18)
        for scale in 0.5 ** np.arange(1, ZOOMS + 1):  # eq. (10) over a shrinking window
            cells = np.clip(cell + WINDOW * STEPS * scale, [-np.inf, 0, 1e-3], [np.inf, 1, np.inf])
            delays = delay + np.arange(-4, 5) * delay_step * scale
            z = np.abs(beams(cells, real, imag, r, f) @ np.exp(2j * np.pi * np.outer(f, delays)))
            best = np.unravel_index(z.argmax(), z.shape)
            cell, delay = cells[best[0]], delays[best[1]]
        path = {"azimuthDeg": cell[0], "elevationDeg": np.degrees(np.arccos(cell[1])),
                "distanceM": 1 / cell[2], "delayNs": delay * 1e9}
        s = response(path, positions, f)
        gain = np.vdot(s, residual) / np.vdot(s, s).real  # eq. (11)
        residual -= gain * s  # eq. (13)
        paths.append(path | {"gain": {"re": gain.real, "im": gain.imag}})
    return paths


if __name__ == "__main__":
    file, count, out = sys.argv[1:]
    data = np.load(file)
    paths = estimate(data["Y"], data["f"], data["positions"], int(count))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(out, "w") as stream:
        json.dump({"paths": paths, "peakBytes": peak}, stream)
