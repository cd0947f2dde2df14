"""From arguments to networks, systems and functions."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import netsynth
from netsynth.errors import InputError, excerpt
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND
from netsynth.network.network import Network

if TYPE_CHECKING:
    from netsynth.simulation.nodal import Floats

MAX_POINTS = 1_000_000


def read(path: str, args: Namespace) -> Network:
    """The network in a file, with the drive and outputs that the flags give."""
    from netsynth.readers.load import load_driven

    network = load_driven(
        Path(path), args.subckt, args.port, dict(args.set), args.source, args.drive and args.drive[1:]
    )
    return with_system(network, args)


def with_system(network: Network, args: Namespace) -> Network:
    """The network with its drive, outputs and duration replaced by any that the flags give."""
    if not (args.drive or args.wave or args.measure or args.duration):
        return network
    drive = network.drive
    if args.drive:
        nodes = tuple(_spelt(name, network.nodes) for name in args.drive[1:])
        drive = Drive(args.drive[0].lower(), nodes, drive.waveform if drive else netsynth.Step())
    elif drive is None and network.port:
        drive = Drive("force" if network.mechanical else "current", network.port)
    if args.wave:
        from netsynth.readers.samples import load_samples
        from netsynth.readers.waveform import WAVEFORMS, read_waveform

        if drive is None:
            raise InputError("--wave needs somewhere to act: give --drive QUANTITY NODE NODE")
        words = args.wave.split()
        from_file = not (words and words[0].lower() in WAVEFORMS) and (_is_path(args.wave) or os.path.exists(args.wave))
        drive = replace(drive, waveform=load_samples(args.wave) if from_file else read_waveform(words))
    outputs = tuple(_output(text, network) for text in args.measure) or network.outputs
    return replace(network, drive=drive, outputs=outputs, duration=args.duration or network.duration)


def _spelt(name: str, known: tuple[str, ...]) -> str:
    """The known name that differs only in case, if there is just one: SPICE users type either."""
    alike = [other for other in known if other.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else GROUND if not alike and name.lower() == "gnd" else name


def _output(text: str, network: Network) -> Output:
    match = re.fullmatch(r"\s*(\w+)\s*\((.+)\)\s*", text, re.S)
    if not match:
        raise InputError(f"--measure takes an output such as 'velocity(NODE)' or 'force(ELEMENT)', not {excerpt(text)}")
    quantity, inside = match[1].lower(), match[2].strip()
    of_element = quantity in QUANTITIES and QUANTITIES[quantity].of_element
    known = tuple(e.name for e in network.elements) if of_element else network.nodes
    names = [inside] if inside in known else inside.split(",", 1)
    return Output(quantity, *(_spelt(name.strip(), known) for name in names))


def _is_path(text: str) -> bool:
    return bool(re.search(r"\.(?![sS]$|[eE][0-9])[A-Za-z]\w*$", text))


def function_or_file(text: str, args: Namespace, with_flags: bool = True) -> str | Network:
    """A typed function as it is, or the network in the file that the text names."""
    if _is_path(text) or (os.path.isfile(text) and re.search(r"[^\W\dsSeE]", text)):
        return read(text, args) if with_flags else netsynth.load(text)
    if with_flags and (args.subckt or args.port or args.set or args.source):
        raise InputError(f"--subckt, --port, --set and --from are for files, and there is no file {excerpt(text)}")
    return text


def in_domain(network: Network, args: Namespace, flip: bool) -> Network:
    """The network in the domain that --electrical or --mechanical asks for; with neither, its twin if `flip`."""
    if args.electrical and args.mechanical:
        raise InputError("choose one of --electrical and --mechanical")
    scaled = args.impedance_scale or args.frequency_scale
    if args.mechanical if network.mechanical else args.electrical:
        if not scaled:
            return network
        network = netsynth.convert(network)
    elif not (flip or args.electrical or args.mechanical):
        if scaled:
            raise InputError("a scale applies to the electrical twin; add --electrical")
        return network
    return netsynth.convert(
        network, impedance_scale=args.impedance_scale or 1, frequency_scale=args.frequency_scale or 1
    )


def points(args: Namespace, default: int) -> int:
    """The value of --points."""
    if args.points is not None and not 1 <= args.points <= MAX_POINTS:
        raise InputError(f"--points must be from 1 to {MAX_POINTS}")
    return int(args.points or default)


def frequencies(args: Namespace) -> Floats:
    """The frequencies of --sweep: evenly spaced on a log scale, or on a linear one if they start at 0."""
    import numpy as np

    low, high = args.sweep
    if not 0 <= low <= high:
        raise InputError("--sweep needs 0 <= LOW <= HIGH, in Hz")
    spaced: Floats = (np.geomspace if low else np.linspace)(low, high, points(args, 100 if low < high else 1))
    return spaced
