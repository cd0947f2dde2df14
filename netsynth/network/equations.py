"""A network's equations, solved exactly by sparse elimination over the rational functions of s."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from flint import fmpq_poly

from netsynth.errors import InputError, excerpt
from netsynth.network.coupling import inductance_blocks
from netsynth.network.drive import QUANTITIES, Drive, Output
from netsynth.network.element import GROUND, KINDS, Element
from netsynth.network.graph import components
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.numbers import exact
from netsynth.rational.polynomial import S, height

if TYPE_CHECKING:
    from netsynth.network.network import Network

MAX_EXACT_ELEMENTS = 2000
_MAX_WORK = 2 * 10**9  # degree times bits, summed over the elimination: about half a minute

Unknown: TypeAlias = tuple[str, str]  # ("node", name), ("branch", name), ("drive", "") or ("input", "")
Row: TypeAlias = dict[Unknown, RationalFunction]

_ONE = fmpq_poly([1])
_UNIT = ratio(_ONE, _ONE)
_POWERS = {-1: ratio(_ONE, S), 0: _UNIT, 1: ratio(S, _ONE)}
_INPUT: Unknown = ("input", "")


class Probe(NamedTuple):
    """An output in terms of the equations: s^order times a velocity across two nodes, or a force."""

    nodes: tuple[str, str]
    order: int
    through: Element | None


def port_experiment(network: Network) -> tuple[Drive, Output]:
    """The drive and the output whose transfer function is the impedance."""
    if network.port is None:
        raise InputError("the network has no port; name its two nodes with --port (port= in Python)")
    return Drive("force", network.port), Output("velocity", *network.port)


def references(network: Network, drive: Drive) -> dict[str, str]:
    """For each node, the node that its motion is measured from.

    That is node 0 wherever it is connected. A floating part has the drive's second node if it holds
    it, and otherwise its first node. Raises InputError if a force has no path back.
    """
    plus, minus = drive.nodes
    edges = [(GROUND, GROUND), (minus, minus), (plus, plus if QUANTITIES[drive.quantity].through else minus)]
    groups = components(edges + [e.ends for e in network.elements])
    home = {node: group[0] for group in groups for node in group}
    if home[plus] != home[minus]:
        raise InputError(f"no path of elements joins {excerpt(plus)} and {excerpt(minus)}")
    return home


def probe(network: Network, output: Output, home: Callable[[str], str]) -> Probe:
    """Resolve an output's names. Raises InputError for a motion between parts that nothing joins."""
    quantity = QUANTITIES[output.quantity]
    if quantity.of_element:
        element = network.element(output.of)
        return Probe(element.ends, quantity.order, element if quantity.through else None)
    reference = output.reference or home(output.of)
    if home(reference) != home(output.of):
        raise InputError(f"the output {output} is undefined: no path of elements joins its two nodes")
    return Probe((output.of, reference), quantity.order, None)


def admittance(element: Element) -> RationalFunction:
    """An element's force over velocity."""
    kind = KINDS[element.kind]
    value = 1 / exact(element.value) if kind.inverse else exact(element.value)
    return ratio(S * value if kind.power > 0 else _ONE * value, S if kind.power < 0 else _ONE)


def port_impedance(network: Network) -> RationalFunction:
    """The exact impedance at the network's port."""
    drive, output = port_experiment(network)
    return transfer_functions(network, drive, [output])[0]


def transfer_functions(network: Network, drive: Drive, outputs: Sequence[Output]) -> list[RationalFunction]:
    """The exact ratio of each output to the drive."""
    if len(network.elements) > MAX_EXACT_ELEMENTS:
        raise InputError(
            f"exact functions stop at {MAX_EXACT_ELEMENTS} elements, and this network has "
            f"{len(network.elements)}; sweep it instead (--sweep)"
        )
    home = references(network, drive)
    rows: dict[Unknown, Row] = defaultdict(dict)

    def across(nodes: Sequence[str], gain: RationalFunction) -> Row:
        signed = zip(nodes, (gain, -gain), strict=True)
        return {("node", n): g for n, g in signed if home[n] != n} if nodes[0] != nodes[1] else {}

    def flow(nodes: Sequence[str], force: Row) -> None:
        for node, sign in zip(nodes, (1, -1), strict=True):
            if home[node] != node:
                for unknown, gain in force.items():
                    _add(rows["node", node], unknown, gain if sign > 0 else -gain)

    forces: dict[str, Row] = {}
    for block in inductance_blocks(network):
        for inductor, inductances in zip(block.inductors, block.matrix, strict=True):
            branch = ("branch", inductor.name)
            forces[inductor.name] = {branch: _UNIT}
            rows[branch] = across(inductor.ends, _UNIT)
            for other, inductance in zip(block.inductors, inductances, strict=True):
                _add(rows[branch], ("branch", other.name), ratio(-S * inductance, _ONE))
    for element in network.elements:
        if element.name not in forces:
            forces[element.name] = across(element.ends, admittance(element))
        flow(element.ends, forces[element.name])
    driven = QUANTITIES[drive.quantity]
    if driven.through:
        flow(drive.nodes, {_INPUT: -_UNIT})
    else:
        flow(drive.nodes, {("drive", ""): _UNIT})
        rows["drive", ""] = across(drive.nodes, _UNIT) | {_INPUT: -_POWERS[-driven.order]}
    probes = [probe(network, output, home.__getitem__) for output in outputs]
    wanted = [dict(forces[p.through.name]) if p.through else across(p.nodes, _POWERS[p.order]) for p in probes]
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
        raise InputError("the equations have no single solution: perfectly coupled inductors form a loop")
