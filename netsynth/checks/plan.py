"""Which tests each tool runs on a subject."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from netsynth.checks import gnucap, lcapy_check, ngspice, rumoca_check, spice_check
from netsynth.checks.result import Check
from netsynth.checks.subject import Subject
from netsynth.errors import InputError


class Test(NamedTuple):
    """One row of a check, still to be run."""

    tool: str
    name: str
    run: Callable[[Subject], Check]


def tests_for(subject: Subject) -> list[Test]:
    """The tests of its impedance if it has a port, and of its drives if it has any. Raises InputError for neither."""
    port, moves, swept = subject.has_port, subject.moves, subject.has_ac
    if not (port or moves or swept):
        raise InputError("the network has no port; name its two nodes with --port")
    tests = [Test("lcapy", "impedance", lcapy_check.impedance)] * port
    for tool, run in (("ngspice", ngspice.run), ("gnucap", gnucap.run)):
        tests += [Test(tool, "sweep", partial(spice_check.sweep, tool, run))] * port
        tests += [Test(tool, "response", partial(spice_check.response, tool, run))] * swept
        tests += [Test(tool, "transient", partial(spice_check.transient, tool, run))] * (port or moves)
    tests += [Test("rumoca", "bench", rumoca_check.bench)] * port
    return tests + [Test("rumoca", "transient", rumoca_check.system)] * moves
