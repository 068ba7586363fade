import os
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path(os.environ.get("NEARPATH_TEST_PACKAGE", ROOT))

F = np.linspace(28e9, 30e9, 40)
TURNS = 2 * np.pi * np.arange(32) / 32
RING = 0.02 * np.c_[np.cos(TURNS), np.sin(TURNS), 0 * TURNS]


def wave(azimuth_deg, positions=RING):
    """A plane wave from 20 degrees above the horizon, as elements x frequencies."""
    azimuth, elevation = np.radians([azimuth_deg, 20])
    towards = np.array([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])
    return np.exp(2j * np.pi * np.outer((positions - positions.mean(0)) @ towards, F) / 299_792_458)


def noisy(channel):
    """Adds a delay of 5 ns, free space's 1 / f, and noise of power 0.01."""
    noise = np.random.default_rng(1).normal(scale=0.005**0.5, size=(*channel.shape, 2)) @ [1, 1j]
    return channel * (29e9 / F) * np.exp(-2j * np.pi * F * 5e-9) + noise


Y = noisy(wave(40))

# Options that keep an estimate busy for many minutes.
ENDLESS = {"method": "sage", "order": "none", "paths": 200, "iterations": 1000}
FLAGS = [f"--{name}={value}" for name, value in ENDLESS.items()]


def stat(pid):
    """A process's state and its parent, or nothing if it has gone."""
    try:
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return None
    return None if state == "Z" else (state, int(parent))


def descendants(pid):
    pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    children = [each for each in pids if (stat(each) or [0, 0])[1] == pid]
    return children + [each for child in children for each in descendants(child)]


def eventually(holds):
    """The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)
