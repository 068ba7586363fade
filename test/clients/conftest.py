"""Tests of the Python package and the MATLAB function as a user gets them. `.ci/clients` runs them."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support import PACKAGE

os.environ.pop("NEARPATH", None)
os.environ.pop("NODE_EXTRA_CA_CERTS", None)  # Node would parse all certificates at each start


def pytest_configure(config):
    """Installs the package with pip, from the folder that the command names and with no network."""
    target = tempfile.TemporaryDirectory(prefix="site packages ")
    config.add_cleanup(target.cleanup)
    source = subprocess.check_output(["node", PACKAGE / "dist/cli.js", "client", "python"], text=True).strip()
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--root-user-action=ignore"]
    subprocess.run([*pip, "--target", target.name, source], check=True)
    sys.path.insert(0, target.name)
    os.environ["PYTHONPATH"] = os.pathsep.join([target.name, str(Path(__file__).parent)])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a new folder whose name needs quoting."""
    folder = tmp_path / "Zoë's $run 1"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder
