"""SPICE: a flat subcircuit, or a complete deck. A mechanical network is written as its electrical twin."""

from __future__ import annotations

import math

from netsynth import Exporter, InputError, Network, Output, convert, format_value
from netsynth_exporters.names import Namespace, plain, quoted
from netsynth_exporters.numbers import exponent_form
from netsynth_exporters.spice_sources import sources, time_step
from netsynth_exporters.systems import connected_parts, with_defaults

_BENCH = "* bench: what follows drives and measures the network"
_LETTERS = {"resistor": "R", "inductor": "L", "capacitor": "C"}
# Ground under its other names, and words that ngspice takes for something else where a node should be.
_RESERVED: tuple[str, ...] = ("0", "gnd", "time", "frequency", "temper", "hertz", "params", "all", "ac", "dc")
_RESERVED += ("table", "value", "poly", "vol", "cur", "freq", "laplace", "sin", "pwl", "pulse", "exp", "sffm", "am")


class _Circuit:
    """An electrical network under SPICE names."""

    def __init__(self, network: Network, ground_is_pin: bool = False) -> None:
        self.source = network
        # convert() undoes a recorded scale unless it is asked for again.
        scale = {"impedance_scale": network.scale.impedance, "frequency_scale": network.scale.frequency}
        self.network = network = convert(network, **scale) if network.mechanical else network
        self.node_names = Namespace(_RESERVED, ignore_case=True)
        self.part_names = Namespace(ignore_case=True)
        self.nodes = self.node_names.claim_all({node: _node_name(node) for node in network.nodes if node != "0"})
        self.nodes["0"] = self.node_names.claim("ref") if ground_is_pin else "0"
        letters = {e.name: _LETTERS[e.kind] for e in network.elements} | {k.name: "K" for k in network.couplings}
        self.names = self.part_names.claim_all(
            {
                name: plain(name) if plain(name)[0].upper() == letter else letter + plain(name)
                for name, letter in letters.items()
            }
        )
        self.senses: list[str] = []  # sources of 0 V, in series with the elements whose current is read
        self.ends = {e.name: [self.nodes[node] for node in e.ends] for e in network.elements}

    def heading(self) -> list[str]:
        lines = [f"* {quoted(self.source.name)}, written by netsynth"]
        if self.source.mechanical:
            lines.append(
                "* Force-current analogy: voltage is velocity, current is force; R = 1/c, L = 1/k, C = b or m."
            )
        if self.network.scale != (1, 1):
            lines.append("* scale impedance={} frequency={}".format(*map(format_value, self.network.scale)))
        if port := self.network.port or (self.network.drive and self.network.drive.nodes):
            lines.append(f"* port {self.nodes[port[0]]} {self.nodes[port[1]]}")
        return lines + [f"* Node {new} is {quoted(old)}." for old, new in self.nodes.items() if old != new]

    def parts(self) -> list[str]:
        lines = [
            f"{self.names[e.name]} {' '.join(self.ends[e.name])} {exponent_form(e.value)}"
            for e in self.network.elements
        ]
        for k in self.network.couplings:
            lines.append(
                f"{self.names[k.name]} {' '.join(self.names[n] for n in k.inductors)} {exponent_form(k.value)}"
            )
        return lines

    def add(self, letter: str, hint: str, *fields: str) -> tuple[str, str]:
        """The name and the line of a part that the deck adds."""
        name = self.part_names.claim(letter + hint)
        return name, " ".join([name, *fields])

    def anchors(self, port: tuple[str, ...]) -> list[str]:
        """SPICE needs a path to ground: one tie for each floating part, which carries no current."""
        floating = [node for node in connected_parts(self.network, port) if node != "0"]
        return [self.add("V", "anchor", self.nodes[node], "0", "DC 0")[1] for node in floating]


def _node_name(node: str) -> str:
    name = plain(node)  # some simulators read 007 as 7, and 1k as a number
    return "n" + name if name[0].isdigit() and not (name.isdigit() and name[0] != "0") else name


def write(network: Network) -> str:
    """A subcircuit to include; for a system with a drive, a deck that runs its transient."""
    if network.drive:
        return _transient_deck(network)
    port = _port(network)
    circuit = _Circuit(network, ground_is_pin="0" in port)
    name = plain(network.name)
    name = name if name[0].isalpha() and name.lower() not in _RESERVED else f"net_{name}"
    pins = " ".join(circuit.nodes[node] for node in port)
    return "\n".join([*circuit.heading(), f".subckt {name} {pins}", *circuit.parts(), f".ends {name}", ""])


def write_deck(network: Network) -> str:
    """A deck that sweeps the impedance, as the voltage that 1 A makes at the port."""
    if network.drive:
        return _transient_deck(network)
    port = _port(network)
    circuit = _Circuit(network)
    plus, minus = (circuit.nodes[node] for node in port)
    out = circuit.node_names.claim("z")
    low, high = _band(circuit.network)
    lines = [*circuit.heading(), *circuit.parts(), _BENCH, *circuit.anchors(port)]
    lines += [
        circuit.add("I", "port", minus, plus, "DC 0 AC 1")[1],
        circuit.add("E", "port", out, "0", plus, minus, "1")[1],
    ]
    lines += [".options noopac", f".print ac vr({out}) vi({out})", f".ac dec 10 {low:e} {high:e}", ".end", ""]
    return "\n".join(lines)


def _port(network: Network) -> tuple[str, ...]:
    if network.port is None:
        raise InputError("SPICE needs a port or a drive; name the port's two nodes with --port")
    return network.port


def _band(network: Network) -> tuple[float, float]:
    """Whole decades in Hz around the corner frequencies that pairs of elements make."""
    r, l, c = ([float(e.value) for e in network.elements if e.kind == kind] for kind in _LETTERS)  # noqa: E741
    r, l, c = ([min(values), max(values)] if values else [] for values in (r, l, c))  # noqa: E741
    corners = (
        [x / y for x in r for y in l] + [1 / (x * y) for x in r for y in c] + [(x * y) ** -0.5 for x in l for y in c]
    )
    decades = [math.log10(omega / math.tau) for omega in corners or [math.tau]]
    return 10.0 ** math.floor(min(decades) - 0.5), 10.0 ** math.ceil(max(decades) + 0.5)


def _transient_deck(network: Network) -> str:
    network = with_defaults(network)
    circuit = _Circuit(network)
    system = circuit.network
    assert system.drive and system.duration
    end = float(system.duration)
    step = time_step(system)
    plus, minus = (circuit.nodes[node] for node in system.drive.nodes)
    added = circuit.anchors(system.drive.nodes)
    direct, integrated = sources(system.drive, step)
    waves = [("I", "V", wave) for wave in direct]
    if integrated:
        shape = circuit.node_names.claim("shape")
        added += [circuit.add("I", "shape", "0", shape, wave)[1] for wave in integrated]
        added.append(circuit.add("C", "shape", shape, "0", "1")[1])
        waves.append(("G", "E", f"{shape} 0 1"))
    if system.drive.quantity == "current":
        added += [circuit.add(letter, "drive", minus, plus, wave)[1] for letter, _, wave in waves]
    else:
        stops = [plus, *(circuit.node_names.claim("drive") for _ in waves[1:]), minus]
        added += [circuit.add(letter, "drive", *stops[i : i + 2], wave)[1] for i, (_, letter, wave) in enumerate(waves)]
    printed = []
    for number, (output, as_named) in enumerate(zip(system.outputs, network.outputs, strict=True), 1):
        out = circuit.node_names.claim(f"out{number}")
        added += [f"* v({out}) is {quoted(str(as_named))} in {as_named.unit}.", *_meter(circuit, output, out)]
        printed.append(f"v({out})")
    lines = [*circuit.heading(), *circuit.parts(), *circuit.senses, _BENCH, *added, ".options method=gear reltol=1e-5"]
    lines += _gnucap_options(system, end, step)
    lines += [f".print tran {' '.join(printed)}", f".tran {end / 1000:.6e} {end:.16e} 0 {step:.6e} uic", ".end", ""]
    return "\n".join(lines)


def _gnucap_options(system: Network, end: float, step: float) -> list[str]:
    omega = 10 * math.tau / end
    values = [(e.kind, float(e.value)) for e in system.elements]
    impedances = (
        x if kind == "resistor" else omega * x if kind == "inductor" else 1 / (omega * x) for kind, x in values
    )
    short = min(step * 1e-4, 1e-8 * min(impedances))
    return [
        "* For Gnucap: ideal sources, no vanishing steps, no skipped updates. ngspice ignores this line.",
        f".options short={short:.1e} dtratio=1e6 nobypass noincmode nolubypass notraceload",
    ]


def _meter(circuit: _Circuit, output: Output, out: str) -> list[str]:
    """Parts that put an output on the node `out` without loading the circuit."""
    if output.quantity == "current":
        ends = circuit.ends[output.of]
        before, ends[0] = ends[0], circuit.node_names.claim(f"{out}_in")
        sense, line = circuit.add("V", out, before, ends[0], "DC 0")
        circuit.senses.append(line)
        return [circuit.add("H", out, out, "0", sense, "1")[1]]
    nodes = (
        circuit.network.element(output.of).ends
        if output.quantity == "linkage"
        else (output.of, output.reference or "0")
    )
    across = [circuit.nodes[node] for node in nodes]
    if output.quantity == "voltage":
        return [circuit.add("E", out, out, "0", *across, "1")[1]]
    if output.quantity == "slew":
        copy, foot = circuit.node_names.claim(f"{out}_copy"), circuit.node_names.claim(f"{out}_foot")
        sense, line = circuit.add("V", out, foot, "0", "DC 0")
        parts = [circuit.add("E", out, copy, "0", *across, "1"), circuit.add("C", out, copy, foot, "1")]
        return [*(text for _, text in parts), line, circuit.add("H", out, out, "0", sense, "1")[1]]
    return [circuit.add("G", out, "0", out, *across, "1")[1], circuit.add("C", out, out, "0", "1")[1]]


exporter = Exporter(write, "SPICE subcircuit, or a deck for a driven system", (".cir", ".lib"), write_deck)
