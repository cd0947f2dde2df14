"""Running text that netsynth did not write, in ngspice's shared library, in a process and a folder of its own.

On a faulty deck the library may exit, crash or loop for ever, and it cannot be interrupted; so it must not be ours.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from netsynth.checks.ngspice import library
from netsynth.checks.result import GaveUp
from netsynth.numerics.arrays import Complexes

_TIMEOUT = 120  # seconds; two million steps of a small circuit take about ten

# It imports nothing of ours, so that it starts at once. The two callbacks are for text, and for a fatal error.
_PROGRAM = """
import ctypes, os, sys
ngspice = ctypes.CDLL(sys.argv[1])
say = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_char_p)(lambda text: os.write(1, text + b"\\n"))
stop = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: os._exit(1))
ngspice.ngSpice_Init(say, None, stop, None, None, None, None)
for command in (b"set filetype=binary", b"source deck.cir", b"run deck.raw"):
    ngspice.ngSpice_Command(command)
"""


def run_apart(text: str) -> dict[str, Complexes]:
    """The saved vectors of a deck's one analysis, by name, with its frequencies or times first."""
    path = library()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "deck.cir").write_text(text, encoding="utf-8")
        (folder / ".spiceinit").write_text("* With this file here, ngspice does not run the user's.\n")
        command = [sys.executable, "-I", "-c", _PROGRAM, str(Path(path).resolve()) if Path(path).exists() else path]
        try:
            done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIMEOUT)
        except subprocess.TimeoutExpired:
            raise GaveUp(f"no result in {_TIMEOUT} s") from None
        raw = (folder / "deck.raw").read_bytes() if (folder / "deck.raw").exists() else b""
    said = " ".join(re.findall(r"(?m)^stderr (.*)", done.stdout.decode(errors="replace")))
    head, _, body = raw.partition(b"Binary:\n")
    names = re.findall(r"(?m)^\t\d+\t(\S+)", head.decode(errors="replace"))
    if done.returncode or not body or re.search("simulation.s. aborted", said):
        raise GaveUp(" ".join(said.split())[:200] or "it stopped without a word")
    table = np.frombuffer(body, complex if b"Flags: complex" in head else float).reshape(-1, len(names))
    return dict(zip(names, table.T.astype(complex), strict=True))
