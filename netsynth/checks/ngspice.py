"""Running a deck in ngspice's shared library, through PySpice."""

from __future__ import annotations

import ctypes.util
import logging
import os
import re
import threading
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from netsynth.checks.result import GaveUp
from netsynth.errors import ToolMissingError
from netsynth.simulation.nodal import Complexes, Floats

_INSTALL = (
    "install it with: sudo apt install libngspice0 (macOS: brew install libngspice), "
    "or set NGSPICE_LIBRARY_PATH to the library"
)
# Always taking the largest pivot is what widely spread values need; on meshes of more elements it is too slow.
CAREFUL_PIVOTS = ".options pivrel=1 pivtol=1e-300"
MOST_CAREFUL = 1000
_LOCK = threading.Lock()  # the library holds one circuit for the whole process


def library() -> str:
    """The name or path of the shared library. Raises ToolMissingError if it does not load."""
    # PySpice looks only for the name that Debian's -dev package has.
    found = os.environ.get("NGSPICE_LIBRARY_PATH") or ctypes.util.find_library("ngspice") or "libngspice.so.0"
    try:
        ctypes.CDLL(found)
    except OSError:
        raise ToolMissingError(_INSTALL) from None
    return found


@cache
def _session(path: str) -> Any:
    """PySpice's session, or the error that it met: it cannot try again after a failed load."""
    logging.getLogger("PySpice").setLevel(logging.CRITICAL)
    try:
        from PySpice.Spice.NgSpice.Shared import NgSpiceShared

        NgSpiceShared.LIBRARY_PATH = path
        # On Windows it makes SPICE_LIB_DIR from this folder, which it leaves unset when it is told the library's path.
        NgSpiceShared.NGSPICE_PATH = NgSpiceShared.NGSPICE_PATH or Path(path).parent.parent
        return NgSpiceShared.new_instance()
    except Exception as error:  # its failures have no common class
        return ToolMissingError(f"PySpice cannot load {path} ({type(error).__name__}: {error}); {_INSTALL}")


def run(deck: str) -> tuple[Floats, Complexes]:
    """The frequencies or times of the deck's analysis, and a row for each node on its .print line."""
    printed = next(line for line in deck.splitlines() if line.startswith(".print"))
    nodes = list(dict.fromkeys(re.findall(r"\((\w+)\)", printed.lower())))
    careful = f"\n{CAREFUL_PIVOTS}" * (deck.count("\n") < MOST_CAREFUL)
    with _LOCK:
        session = _session(library())
        if isinstance(session, ToolMissingError):
            raise session
        try:
            session.load_circuit(deck.replace(printed, f".save {' '.join(f'v({node})' for node in nodes)}{careful}"))
            if timing := re.search(r"(?m)^\.tran \S+ (\S+) 0 (\S+)", deck):
                # The library cannot be interrupted, and a fast undamped mode can hold it to tiny steps for hours.
                session.exec_command(f"stop after {3 * round(float(timing[1]) / float(timing[2])) + 100_000}")
            session.run()
            vectors = {name.lower(): v._data for name, v in session.plot(None, session.last_plot).items()}
            axis = np.real(vectors["frequency" if printed.startswith(".print ac") else "time"])
            return axis, np.array([vectors.get(node, vectors.get(f"v({node})")) for node in nodes], dtype=complex)
        except (NameError, KeyError, ValueError) as error:  # PySpice's errors descend from NameError
            said = " ".join((session.stderr or str(error)).split())[:200]
            raise GaveUp("its time steps became too small to finish" if "stop after" in said else said) from None
        finally:
            for command in ("delete all", "remcirc", "destroy all"):
                try:
                    session.exec_command(command)
                except NameError:
                    continue
