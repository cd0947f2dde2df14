"""ngspice's answers for a user's own SPICE text, held against ours for the network that was read from it.

The other checks run text that netsynth wrote, so they cannot see a fault in reading. These can.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from netsynth.checks import ngspice, spice_check
from netsynth.checks.deck_bench import Bench, visible_outputs
from netsynth.checks.result import FAILED, INCONCLUSIVE, PASSED, CannotRun, Check, GaveUp, TooLarge
from netsynth.checks.run import guarded, subject_of
from netsynth.checks.subject import Subject
from netsynth.errors import NetsynthWarning
from netsynth.network.network import Network
from netsynth.numerics.arrays import Complexes, Floats
from netsynth.plugins import export
from netsynth.readers.load import Request
from netsynth.readers.spice.reader import Reading, reading
from netsynth.readers.spice.words import ENCLOSED

_TOOL = "ngspice"
_EVEN_STEPS = ".options method=gear reltol=1e-5"
_OWN_STEPS = ".options method=gear reltol=1e-8 trtol=1"
_FEWEST_STEPS = 5000  # of its own
_JUMP = 1e-7  # of the run: the edge that ngspice is to take where a deck with no step means a jump


def check_deck(request: Request, required: bool) -> list[Check]:
    """The rows for a SPICE file: its impedance, and its own sweep and transient, as far as it has them.

    If ngspice is absent they are "not run", or if it is `required`, ToolMissingError is raised.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NetsynthWarning)  # they were told when the file was loaded
        read = reading(request.text, request.path, request.subckt, request.port, request.values)
    subject = subject_of(replace(read.network, outputs=visible_outputs(read.network)))
    whole = read.chosen.card is None  # a subcircuit's own sources are not what the deck runs
    tests: dict[str, tuple[bool, Callable[[Reading, Subject], Check]]] = {
        "deck sweep": (subject.has_port, _sweep),
        "deck response": (whole and subject.has_ac, _response),
        "deck transient": (whole and (subject.moves or bool(read.network.unread)), _transient),
    }
    return [
        _explained(replace(guarded(_TOOL, name, partial(run, read, subject), required), test=name), read)
        for name, (wanted, run) in tests.items()
        if wanted
    ]


def _explained(row: Check, read: Reading) -> Check:
    """A failure, with the reader's first warning that ngspice takes the text otherwise, if there is one."""
    if row.status != FAILED:
        return row
    known = next((note for note in read.notes if re.search("(?<!as in )ngspice", note)), None)
    return replace(row, detail=f"{row.detail}; {f'see {known}' if known else 'ngspice reads the text otherwise'}")


def _sweep(read: Reading, subject: Subject) -> Check:
    frequencies, found = Bench(read).impedance(subject.two_terminal, spice_check.sweep_line(subject))
    return replace(spice_check.judge_sweep(_TOOL, subject, frequencies, found), points=())


def _response(read: Reading, subject: Subject) -> Check:
    _check_size(read.network)
    own = _own_line(read, ".ac") if read.network.band else None
    if not (own or subject.has_port):
        raise CannotRun("the deck has no .ac line")
    line = " ".join(own) if own else spice_check.sweep_line(subject)
    frequencies, found = Bench(read).outputs(subject.swept, [".options noopac", line])
    row = spice_check.judge_response(_TOOL, subject.swept, frequencies, found)
    # If ngspice misses as well on our own text of the same network, the reading need not be the cause.
    if row.status == FAILED and spice_check.response(_TOOL, ngspice.run, subject).status != PASSED:
        return replace(row, status=INCONCLUSIVE, detail="the simulator's round-off may explain the gap")
    return row


def _transient(read: Reading, subject: Subject) -> Check:
    network = read.network
    if network.unread:
        raise CannotRun(network.unread)
    _check_size(network)
    end = float(subject.system.duration or 0)
    # The deck's own step and end are kept, because ngspice takes the waves' defaults from them.
    own = _own_line(read, ".tran")
    times = own[1:3] if network.time_step else [repr(end * _JUMP), repr(end)]
    uic = "uic" in map(str.lower, own) if own else network.start == "rest"

    def run(stretch: float, options: str, longest: float) -> tuple[Floats, Complexes]:
        line = " ".join([".tran", *times, "0", repr(stretch * longest), *["uic"] * uic])
        return Bench(read).outputs(subject.system, [options, line])

    # Left to pick its own steps, ngspice is many times quicker. That will do for a pass, but proves no failure.
    step = _longest_step(subject)
    with suppress(GaveUp):
        row = spice_check.judge_transient(_TOOL, subject, partial(run, end / _FEWEST_STEPS / step, _OWN_STEPS), step)
        if row.status == PASSED:
            return row
    return spice_check.judge_transient(_TOOL, subject, partial(run, 1, _EVEN_STEPS), step)


def _check_size(network: Network) -> None:
    if len(network.elements) > spice_check.MAX_TRANSIENT_ELEMENTS:
        raise TooLarge(f"a deck's own sources are checked up to {spice_check.MAX_TRANSIENT_ELEMENTS} elements")


def _longest_step(subject: Subject) -> float:
    """The step that the exporter works out for this system, from how sharply its outputs bend."""
    lines = export(subject.system, "spice", deck=True).splitlines()
    return float(next(line for line in lines if line.startswith(".tran")).split()[4])


def _own_line(read: Reading, keyword: str) -> list[str]:
    """The words of the deck's first such line."""
    text = next((card.text for card in read.chosen.commands if card.keyword == keyword), "")
    return re.findall(rf"{ENCLOSED}|[^\s,]+", text)
