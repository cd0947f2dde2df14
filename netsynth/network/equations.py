"""The equations of laws.py, solved exactly by sparse elimination over the rational functions of s."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from flint import fmpq_poly

from netsynth.errors import InputError
from netsynth.network.drive import Drive, Output
from netsynth.network.element import KINDS, Element
from netsynth.network.laws import NO_SOLUTION, Carrier, Input, branches, probe, references
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import exact
from netsynth.rational.polynomial import S, height

if TYPE_CHECKING:
    from netsynth.network.network import Network

MAX_EXACT_ELEMENTS = 2000
_MAX_WORK = 2 * 10**9  # degree times bits, summed over the elimination: about half a minute


class Unknown(NamedTuple):
    """The velocity of a "node", the force of a "branch", or the "input"."""

    role: str
    name: str = ""


Row: TypeAlias = dict[Unknown, RationalFunction]  # a sum of unknowns; an equation says that it is zero

_ONE = fmpq_poly([1])
_UNIT = ratio(_ONE, _ONE)
_POWERS = {-1: ratio(_ONE, S), 0: _UNIT, 1: ratio(S, _ONE)}
_INPUT = Unknown("input")


def port_experiment(network: Network) -> tuple[Drive, Output]:
    """The drive and the output whose transfer function is the impedance."""
    if network.port is None:
        if len(network.drives) > 1:
            places = [" ".join(drive.nodes) + f" ({drive.name})" * bool(drive.name) for drive in network.drives]
            listed = ", ".join(places[:20]) + ", ..." * (len(places) > 20)
            raise InputError(f"there are several possible ports; choose one with --port: {listed}")
        raise InputError("the network has no port; name its two nodes with --port (port= in Python)")
    return Drive("force", network.port), Output("velocity", *network.port)


def at_port(network: Network) -> tuple[Network, Drive, Output]:
    """The same, with the bare network that they apply to."""
    bare = network.without_drives() if network.port else network
    return bare, *port_experiment(bare)


def admittance(element: Element) -> RationalFunction:
    """An element's force over velocity."""
    kind = KINDS[element.kind]
    value = 1 / exact(element.value) if kind.inverse else exact(element.value)
    return ratio(S * value if kind.power > 0 else _ONE * value, S if kind.power < 0 else _ONE)


def port_impedance(network: Network) -> RationalFunction:
    """The exact impedance at the network's port."""
    network, drive, output = at_port(network)
    return transfer_functions(network, [drive], Input.of([drive]), [output])[0]


def transfer_functions(
    network: Network, drives: Sequence[Drive], source: Input, outputs: Sequence[Output]
) -> list[RationalFunction]:
    """The exact ratio of each output to the input's signal."""
    if len(network.elements) > MAX_EXACT_ELEMENTS:
        raise InputError(
            f"exact functions stop at {MAX_EXACT_ELEMENTS} elements, and this network has "
            f"{len(network.elements)}; sweep it instead (--sweep)"
        )
    stated = branches(network, drives)
    home = references(network, drives, stated)
    rows: dict[Unknown, Row] = defaultdict(dict)  # each node's balance of forces, and each branch's equation

    def across(nodes: Sequence[str], gain: RationalFunction) -> Row:
        signed = zip(nodes, (gain, -gain), strict=True)
        return {Unknown("node", n): g for n, g in signed if home[n] != n} if nodes[0] != nodes[1] else {}

    def flow(nodes: Sequence[str], force: Row) -> None:
        for node, sign in zip(nodes, (1, -1), strict=True):
            if home[node] != node:
                for unknown, gain in force.items():
                    _add(rows[Unknown("node", node)], unknown, gain if sign > 0 else -gain)

    signal = _POWERS[source.derivative]
    forces: dict[Carrier, Row] = {place: {} for place in range(len(drives))}
    forces |= {place: {_INPUT: signal * gain} for place, gain in source.gains.items() if gain}
    unknowns = {carrier: Unknown("branch", repr(carrier)) for carrier in stated}
    for carrier, branch in stated.items():
        equation = rows[unknowns[carrier]] = {key: -imposed for key, imposed in forces.get(carrier, {}).items()}
        forces[carrier] = {unknowns[carrier]: _UNIT}
        for tap in branch.taps:
            flow(tap.nodes, {unknowns[carrier]: _UNIT * tap.gain})
            for unknown, gain in across(tap.nodes, _UNIT * tap.gain).items():
                _add(equation, unknown, gain)
        for other, compliance in branch.compliance.items():
            _add(equation, unknowns[other], ratio(-S * compliance, _ONE))
    for element in network.elements:
        if element.name not in stated:
            forces[element.name] = across(element.ends, admittance(element))
            flow(element.ends, forces[element.name])
    for tap in source.pushes(drives):
        flow(tap.nodes, {_INPUT: -signal * tap.gain})
    probes = [probe(network, drives, output, home.__getitem__) for output in outputs]
    wanted = [across(p.nodes, _POWERS[p.order]) if p.carrier is None else dict(forces[p.carrier]) for p in probes]
    _eliminate(list(rows.values()), wanted)
    return [row.get(_INPUT, _UNIT * 0) for row in wanted]


def _add(row: Row, unknown: Unknown, gain: RationalFunction) -> None:
    total = row[unknown] + gain if unknown in row else gain
    if total:
        row[unknown] = total
    else:
        row.pop(unknown, None)


def _eliminate(equations: list[Row], wanted: list[Row]) -> None:
    """Substitute every unknown out of `wanted`, taking the least used first to keep the rows short."""
    rows = equations + wanted
    users: dict[Unknown, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for unknown in row:
            users[unknown].add(index)
    # The unknowns that are asked for go last, so that long functions are not dragged through the rest.
    late = {unknown for row in wanted for unknown in row}
    queue = [(unknown in late, len(indices), unknown) for unknown, indices in users.items()]
    heapq.heapify(queue)
    work = 0
    while queue:
        _, count, unknown = heapq.heappop(queue)
        if unknown == _INPUT or unknown not in users or count != len(users[unknown]):
            continue
        holders = [i for i in sorted(users.pop(unknown)) if unknown in rows[i]]
        candidates = [i for i in holders if i < len(equations)]
        if not candidates:
            continue
        chosen = min(candidates, key=lambda i: len(rows[i]))
        pivot_row, rows[chosen] = rows[chosen], {}
        pivot = pivot_row.pop(unknown)
        work += (pivot.degree + 1) * height(*polynomials(pivot)) * len(holders) * (len(pivot_row) + 1)
        if work > _MAX_WORK:
            raise InputError("the exact function of this network is too large to form; sweep it instead (--sweep)")
        for index in holders:
            if index != chosen:
                factor = -rows[index].pop(unknown) / pivot
                for other, gain in pivot_row.items():
                    _add(rows[index], other, factor * gain)
        for other in pivot_row:
            users[other].update(holders)
            users[other].discard(chosen)
            heapq.heappush(queue, (other in late, len(users[other]), other))
    if any(rows[: len(equations)]) or any(set(row) - {_INPUT} for row in wanted):
        raise InputError(NO_SOLUTION)
