"""A SPICE simulator's sweep and transient, held against ours."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from netsynth.checks.result import FAILED, INCONCLUSIVE, PASSED, Check, GaveUp, TooLarge
from netsynth.checks.subject import Subject, gap_to_peak
from netsynth.network.drive import Output
from netsynth.network.element import GROUND
from netsynth.network.equations import port_experiment
from netsynth.network.graph import components
from netsynth.network.network import Network
from netsynth.plugins import export
from netsynth.simulation.experiment import drive_of
from netsynth.simulation.frequency import frequency_response
from netsynth.simulation.nodal import Arrays, Complexes, Floats
from netsynth.simulation.signals import Signal

SWEEP_LIMIT = 1e-8
TRANSIENT_LIMIT = 1e-4
MAX_TRANSIENT_ELEMENTS = 3000
_MOST_STEPS = 1_000_000  # past which a run is not repeated with a finer step
_MARGIN = 100  # how far past its first-order estimate round-off may go

Simulator: TypeAlias = Callable[[str], tuple[Floats, Complexes]]


def sweep(tool: str, run: Simulator, subject: Subject) -> Check:
    """The impedance over all its corner frequencies. Points that round-off explains are set aside."""
    frequencies, (found,) = run(_sweep_deck(subject))
    expected = subject.impedance(frequencies)
    with np.errstate(all="ignore"):
        gaps = np.nan_to_num(abs(found / expected - 1), nan=np.inf, posinf=np.inf)
    points = tuple(zip(frequencies.tolist(), found.tolist(), strict=True))
    noise = _round_off(subject.two_terminal, frequencies) if gaps.max() > SWEEP_LIMIT else 0 * gaps
    blurred = (gaps > SWEEP_LIMIT) & (np.minimum(gaps, 1) <= _MARGIN * noise)
    figure = float(gaps[~blurred].max(initial=0))
    status, detail = PASSED, f"{len(gaps)} frequencies from {frequencies[0]:.3g} to {frequencies[-1]:.3g} Hz"
    if figure > SWEEP_LIMIT:
        status, detail = FAILED, f"worst at {frequencies[np.argmax(gaps * ~blurred)]:.6g} Hz"
    elif blurred.mean() > 0.75:
        status, figure = INCONCLUSIVE, float(gaps.max())
        detail = "the values are spread so widely that the simulator's round-off explains the gap"
    elif blurred.any():
        detail += f"; {blurred.sum()} left out, where the simulator's round-off explains gaps up to {gaps.max():.0e}"
    return Check(tool, "sweep", status, figure, SWEEP_LIMIT, detail, points)


def _sweep_deck(subject: Subject) -> str:
    """The exported subcircuit in a deck of ours; or the exported deck, if parts of the network need tying down."""
    network = subject.two_terminal
    if subject.corners and len(components(e.ends for e in network.elements)) == 1:
        back = "n" if GROUND in network.nodes and GROUND not in (network.port or ()) else "0"
        pins = "0 p" if network.port and network.port[0] == GROUND else f"p {back}"
        lines = [f"X1 {pins} subject", f"I1 {back} p DC 0 AC 1", f"E1 z 0 p {back} 1", ".options noopac"]
        deck = export(network, "spice") + "\n".join([*lines, ".print ac vr(z) vi(z)", ".ac", ".end", ""])
    else:
        deck = export(network, "spice", deck=True)
    if not subject.corners:
        return deck
    # The odd factor keeps the grid off any resonance at a round number.
    low, high = subject.corners[0] / (10.37 * math.tau), subject.corners[-1] * 10 / math.tau
    return re.sub(r"(?m)^\.ac.*", f".ac dec 10 {low:.6e} {high:.6e}", deck)


def _round_off(network: Network, frequencies: Floats) -> Floats:
    """The relative error in Z that rounding each term of the nodal equations makes, to first order.

    A change dY in the nodal matrix changes Z by v' dY v, where v holds the node voltages for 1 A.
    """
    drive, output = port_experiment(network)
    arrays = Arrays.of(network, drive)
    nodes = {arrays.number(node): node for node in network.nodes}
    outputs = [Output("velocity", nodes[i]) for i in range(1, arrays.count)]
    z, *others = abs(frequency_response(network, frequencies, drive=drive, outputs=[output, *outputs]))
    voltages = np.array([0 * z, *others])
    admittances = arrays.weight[:, None] * (math.tau * frequencies) ** arrays.power[:, None]
    with np.errstate(all="ignore"):
        noise: Floats = np.finfo(float).eps * (admittances * voltages[arrays.ends].sum(axis=1) ** 2).sum(axis=0) / z
        if network.couplings:  # a simulator may invert the inductance matrix, which perfect coupling makes singular
            sizes = np.sqrt(np.diag(arrays.inductance))
            noise *= np.linalg.cond(arrays.inductance / np.outer(sizes, sizes))
    return np.nan_to_num(noise, nan=np.inf)


def transient(tool: str, run: Simulator, subject: Subject) -> Check:
    """The exported deck's transient. A gap that changes with the simulator's step is the simulator's."""
    if len(subject.network.elements) > MAX_TRANSIENT_ELEMENTS:
        raise TooLarge(f"transients are checked up to {MAX_TRANSIENT_ELEMENTS} elements")
    system = subject.system
    deck = export(system, "spice")
    line = next(line for line in deck.splitlines() if line.startswith(".tran"))
    _, printed, end, _, step, _ = line.split()
    breaks = Signal.of(drive_of(system).waveform).starts

    def attempt(longest: float) -> tuple[float, int]:
        times, found = run(deck.replace(line, f".tran {printed} {end} 0 {longest:e} uic"))
        if times[-1] < 0.99 * float(end):
            raise GaveUp(f"it stopped at {times[-1]:.3g} s of {float(end):.3g} s")
        # A simulator needs a few steps to get over each break in the drive.
        after = np.searchsorted(breaks, times + 2 * float(step)) - 1
        usable = np.flatnonzero((times > 0) & ((after < 0) | (times - breaks[after] > 8 * float(step))))
        if not len(usable):
            raise GaveUp("the drive's samples are closer than the simulator's step")
        picks = usable[np.unique(np.searchsorted(times[usable], np.linspace(0, times[usable[-1]], 400)))]
        return gap_to_peak(found.real[:, picks], subject.response(system, times[picks]), system.outputs), len(picks)

    figure, count = attempt(float(step))
    status, detail = PASSED, f"{count} times up to {float(end):.3g} s"
    if figure > TRANSIENT_LIMIT and float(end) / float(step) > _MOST_STEPS:
        status, detail = INCONCLUSIVE, "the system rings too long for the simulator's steps; try a shorter --duration"
    elif figure > TRANSIENT_LIMIT:
        coarse, (figure, _) = figure, attempt(float(step) / 5)
        if figure > TRANSIENT_LIMIT:
            steady = abs(coarse - figure) < 0.1 * figure
            status = FAILED if steady else INCONCLUSIVE
            detail = (
                detail if steady else f"the gap moves with the simulator's step: it was {coarse:.1e} at five times it"
            )
    return Check(tool, "transient", status, figure, TRANSIENT_LIMIT, detail)
