"""Which drive and which outputs a simulation uses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from netsynth.errors import InputError
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND
from netsynth.network.network import Network

_MOST_DEFAULT_OUTPUTS = 12


def as_system(network: Network, drive: Drive | None = None, outputs: Sequence[Output] | None = None) -> Network:
    """The network with a drive and outputs: the ones given, else its own, else the defaults.

    The default drive is a unit step of force at the port. The default output is the velocity across a
    force drive; under a motion drive it is the same motion of the other nodes.
    """
    force, velocity = ("force", "velocity") if network.mechanical else ("current", "voltage")
    drive = drive or network.drive
    if drive is None:
        if network.port is None:
            raise InputError("the network has neither a drive nor a port; give one with --drive (drive= in Python)")
        drive = Drive(force, network.port)
    chosen = tuple(outputs or network.outputs)
    if not chosen and QUANTITIES[drive.quantity].through:
        plus, minus = drive.nodes
        chosen = (Output(velocity, plus, None if minus == GROUND else minus),)
    elif not chosen:
        others = [node for node in network.nodes if node not in (GROUND, *drive.nodes)]
        chosen = tuple(Output(drive.quantity, node) for node in others[:_MOST_DEFAULT_OUTPUTS])
        chosen = chosen or tuple(Output(force, e.name) for e in network.elements[:_MOST_DEFAULT_OUTPUTS])
    if (drive, chosen) == (network.drive, network.outputs):
        return network
    return replace(network, drive=drive, outputs=chosen)


def drive_of(system: Network) -> Drive:
    """The drive of a network that as_system has returned."""
    assert system.drive is not None
    return system.drive
