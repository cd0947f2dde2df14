"""The force-current analogy, in both directions."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from netsynth.errors import InputError, excerpt
from netsynth.network.drive import QUANTITIES, Drive, Samples, Waveform
from netsynth.network.element import KINDS, Element, as_positive
from netsynth.network.network import Network, Scale
from netsynth.rational.numbers import Value, tidy


def convert(network: Network, *, impedance_scale: Value = 1, frequency_scale: Value = 1) -> Network:
    """The electrical twin of a mechanical network, or the other way round. Nothing is rounded.

    Damper c <-> R = 1/c, spring k <-> L = 1/k, inerter b <-> C = b, mass m <-> C = m to node 0.
    Names are kept. The twin has the impedance impedance_scale * Z(s / frequency_scale) and records
    that scale; converting it back undoes it. Raises InputError for coupled inductors.

    >>> inerter = Network([Element("b1", "inerter", ("a", "b"), 172)], ("a", "b"))
    >>> float(convert(inerter, impedance_scale=10**6).elements[0].value)
    0.000172
    """
    if network.couplings:
        raise InputError(
            f"coupled inductors ({excerpt(network.couplings[0].name)}) have no damper-spring-inerter twin: "
            "a transformer maps to a lever, which is not a two-terminal element"
        )
    scale = Scale(
        as_positive(impedance_scale, "the impedance scale"), as_positive(frequency_scale, "the frequency scale")
    )
    level, rate = (Fraction(new) / Fraction(old) for new, old in zip(scale, network.scale, strict=True))
    return Network(
        tuple(twin(e, level, rate) for e in network.elements),
        network.port,
        network.name,
        scale=scale,
        drive=network.drive and _twin_drive(network.drive, level, rate),
        outputs=tuple(replace(o, quantity=QUANTITIES[o.quantity].twin) for o in network.outputs),
        duration=network.duration and _times(network.duration, 1 / rate),
    )


def twin(element: Element, level: Fraction = Fraction(1), rate: Fraction = Fraction(1)) -> Element:
    """One element's twin, with its impedance times `level` and its frequencies times `rate`."""
    kind = KINDS[element.kind]
    value = Fraction(element.value)
    weight = (1 / value if kind.inverse else value) / (level * rate**kind.power)
    scaled = tidy(1 / weight if KINDS[kind.twin].inverse else weight)
    if element.was_mass:
        return Element(element.name, "mass", element.nodes[:1], scaled)
    return Element(element.name, kind.twin, element.ends, scaled, was_mass=element.kind == "mass")


def _times(value: Value, factor: Fraction) -> Value:
    return value if factor == 1 else tidy(Fraction(value) * factor)


def _twin_drive(drive: Drive, level: Fraction, rate: Fraction) -> Drive:
    """Velocities keep their size, so forces shrink with `level` and displacements with `rate`."""
    quantity = QUANTITIES[drive.quantity]
    gain = 1 / level if quantity.through else rate**quantity.order
    wave: Waveform = drive.waveform
    if isinstance(wave, Samples):
        wave = Samples(tuple(_times(t, 1 / rate) for t in wave.times), tuple(_times(v, gain) for v in wave.values))
    else:
        factors = {"amplitude": gain, "frequency": rate, "duration": 1 / rate, "delay": 1 / rate}
        wave = type(wave)(**{field: _times(value, factors[field]) for field, value in vars(wave).items()})
    return Drive(quantity.twin, drive.nodes, wave)
