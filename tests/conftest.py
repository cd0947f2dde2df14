import ctypes.util
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from netsynth.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def _require(found, what):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
    return found


@pytest.fixture
def simulators():
    for program in ("ngspice", "gnucap"):
        _require(shutil.which(program), program)
    _require(os.environ.get("NGSPICE_LIBRARY_PATH") or ctypes.util.find_library("ngspice"), "libngspice")


@pytest.fixture
def chromium():
    return _require(
        next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None), "Chromium"
    )


@pytest.fixture
def file(tmp_path, monkeypatch):
    """Writes a file in a fresh working directory. In text, ' / ' parts lines."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        path = Path(name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.replace(" / ", "\n").encode() + b"\n")
        return path

    return write


@pytest.fixture
def cli(capsys, file):
    """Runs a command in a fresh working directory, and gives its exit status, stdout and stderr."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return run
