"""Each page's examples, run as one program."""

import re
import subprocess
from pathlib import Path

import numpy as np
from pytest import approx
from support import ROOT
from test_matlab import octave


def examples(language, name=None):
    page = (ROOT / (name or f"docs/{language}.md")).read_text("utf-8")
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL))


def waves(distance):
    """The lengths and the relative powers of the Python page's four paths."""
    lengths = np.hypot([distance, distance, distance, distance + 4], [0, 4, 7, 0])
    return lengths, (np.array([1, 0.4, 0.3, 0.3]) / lengths) ** 2


def delay_spread_s(distance):
    lengths, powers = waves(distance)
    return np.sqrt(np.cov(lengths, aweights=powers, ddof=0)) / 299_792_458


def test_python():
    made = {}
    exec(examples("python"), made)
    assert np.mean(abs(made["result"].residual) ** 2) == approx(2e-12, rel=0.1)
    exec(examples("python", "README.md"), made)
    assert np.sort(made["result"].paths.delayNs) == approx(np.sort(waves(2)[0]) / 0.299792458, abs=0.01)

    tables, distances = made["tables"], list(made["distances"].values())
    slope, _ = np.polyfit(np.log10(distances), [-np.log10(waves(d)[1].sum()) for d in distances], 1)
    assert tables["pathLoss_exponent"][1] == approx(slope, abs=0.01)
    mu = dict(zip(tables["distributions_quantity"], tables["distributions_mu"]))
    assert mu["totalDelaySpreadNs"] == approx(np.mean([np.log10(delay_spread_s(d)) for d in distances]), abs=0.01)
    assert Path("report.html").is_file() and list(Path("figures").glob("*path-loss*.svg"))


def test_matlab():
    checks = "assert(r.azimuthDeg, 30, 0.05); assert(delays, [1.5 3 6] / 0.299792458, 0.01);"
    subprocess.run(octave(f"randn('state', 1);\n{examples('matlab')}\n{checks}"), check=True)
    assert len(list(Path("paths/results").iterdir())) == 3
