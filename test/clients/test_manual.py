"""Each page's examples, run as one program."""

import re
import subprocess
from pathlib import Path

import numpy as np
from pytest import approx
from support import ROOT
from test_matlab import octave


def examples(language):
    page = (ROOT / "docs" / f"{language}.md").read_text("utf-8")
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL))


def test_python():
    made = {}
    exec(examples("python"), made)
    (path,) = made["result"].paths
    assert (path.azimuthDeg, path.distanceM) == approx((30, 2), abs=0.05)
    assert np.mean(abs(made["result"].residual) ** 2) == approx(2e-12, rel=0.1)
    assert made["tables"]["pathLoss_exponent"] == approx([2, 2], abs=0.01)
    assert Path("report.html").is_file() and list(Path("figures").glob("*path-loss*.svg"))


def test_matlab():
    checks = "assert(r.azimuthDeg, 30, 0.05); assert(delays, [1.5 3 6] / 0.299792458, 0.01);"
    subprocess.run(octave(f"randn('state', 1);\n{examples('matlab')}\n{checks}"), check=True)
    assert len(list(Path("paths/results").iterdir())) == 3
