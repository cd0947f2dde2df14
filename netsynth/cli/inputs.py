"""From arguments to networks, systems and functions."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import netsynth
from netsynth.cli.system import is_path
from netsynth.cli.system import with_system as with_system
from netsynth.errors import InputError, excerpt, warn
from netsynth.network.conditions import MAX_POINTS, Band
from netsynth.network.network import Network

if TYPE_CHECKING:
    from netsynth.numerics.arrays import Floats
    from netsynth.readers.load import Request


def read(path: str, args: Namespace) -> Network:
    """The network in a file, with the drive and outputs that the flags give."""
    from netsynth.readers.load import answer

    return with_system(answer(requested(path, args)), args)


def requested(path: str, args: Namespace) -> Request:
    """A file, and what the flags ask of it. In a circuit with sources, the nodes of --drive are the default port."""
    from netsynth.readers.load import request

    return request(Path(path), args.subckt, args.port, dict(args.set), args.source, args.drive and args.drive[1:])


def function_or_file(text: str, args: Namespace, with_flags: bool = True) -> str | Network:
    """A typed function as it is, or the network in the file that the text names."""
    if is_path(text) or (os.path.isfile(text) and re.search(r"[^\W\dsSeE]", text)):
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


def frequencies(args: Namespace, band: Band | None = None) -> Floats:
    """The frequencies of --sweep, or else of the band: even on a log scale, or on a linear one if they start at 0."""
    import numpy as np

    if band and not args.sweep:
        spacing = np.linspace if band.spacing == "linear" else np.geomspace
        ends = float(band.low), float(band.high)
        return np.array(band.frequencies if args.points is None else spacing(*ends, points(args, 0)))
    low, high = args.sweep
    if not 0 <= low <= high:
        raise InputError("--sweep needs 0 <= LOW <= HIGH, in Hz")
    spaced: Floats = (np.geomspace if low else np.linspace)(low, high, points(args, 100 if low < high else 1))
    return spaced


def warn_of_sources(network: Network, file: str) -> None:
    """Say which sources an impedance takes as zero."""
    if network.sources and network.port:
        names = [source.name or " ".join(source.nodes) for source in network.sources]
        listed = ", ".join(names[:12]) + ", ..." * (len(names) > 12)
        how = (
            "motions as rigid links and forces as absent"
            if network.mechanical
            else "voltages as shorts and currents as open"
        )
        warn(f"{file}: sources are set to zero, {how}: {listed}")
