"""The force-current analogy, in both directions."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from netsynth.errors import InputError, excerpt
from netsynth.network.conditions import STATES, Band, Initial
from netsynth.network.drive import QUANTITIES, Drive
from netsynth.network.element import KINDS, Element, as_stored_positive
from netsynth.network.network import Network, Scale
from netsynth.network.waveforms import Waveform
from netsynth.rational.numbers import Value, tidy

Record = TypeVar("Record", bound=Waveform | Drive | Band)

# The fields of those records that a scale changes, by what they measure.
_SIZES = ("value", "values", "amplitude", "offset", "base", "peak", "before", "ac", "dc")
_TIMES = ("times", "delay", "duration", "rise", "fall", "width", "period", "fall_delay", "repeat")
_RATES = ("frequency", "damping", "low", "high")


def convert(network: Network, *, impedance_scale: Value = 1, frequency_scale: Value = 1) -> Network:
    """The electrical twin of a mechanical network, or the other way round. Nothing is rounded.

    A damper c is a resistor 1/c, a spring k an inductor 1/k, an inerter b a capacitor b, and a mass a capacitor to
    node 0. Names are kept, and drives, initial values, outputs and times are mapped too.

    Parameters
    ----------
    network : Network
        Mechanical or electrical.
    impedance_scale, frequency_scale : number
        The twin has the impedance `impedance_scale * Z(s / frequency_scale)`. It records both, and converting it
        back undoes them.

    Returns
    -------
    Network
        In the other domain.

    Raises
    ------
    InputError
        For coupled inductors.

    References
    ----------
    M. C. Smith, "Synthesis of mechanical networks: the inerter", IEEE Transactions on Automatic Control 47(10), 2002.

    Examples
    --------
    >>> import netsynth
    >>> inerter = netsynth.Network([netsynth.Element("b1", "inerter", ("a", "b"), 172)], ("a", "b"))
    >>> float(netsynth.convert(inerter, impedance_scale=10**6).elements[0].value)
    0.000172
    """
    if network.couplings:
        raise InputError(
            f"coupled inductors ({excerpt(network.couplings[0].name)}) have no damper-spring-inerter twin: "
            "a transformer maps to a lever, which is not a two-terminal element"
        )
    scale = Scale(
        as_stored_positive(impedance_scale, "the impedance scale"),
        as_stored_positive(frequency_scale, "the frequency scale"),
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
        sources=tuple(_twin_drive(source, level, rate) for source in network.sources),
        initial=tuple(_twin_initial(initial, level, rate) for initial in network.initial),
        start=network.start,
        time_step=network.time_step and _times(network.time_step, 1 / rate),
        first_time=_times(network.first_time, 1 / rate),
        band=network.band and _scaled(network.band, Fraction(1), rate),
        unread=network.unread,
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


def _gain(quantity: str, level: Fraction, rate: Fraction) -> Fraction:
    """Velocities keep their size, so forces shrink with `level` and displacements with `rate`."""
    return 1 / level if QUANTITIES[quantity].through else rate ** QUANTITIES[quantity].order


def _scaled(record: Record, gain: Fraction, rate: Fraction) -> Record:
    """A waveform, drive or band with its sizes times `gain`, and its time running `rate` times as fast."""
    factors = dict.fromkeys(_SIZES, gain) | dict.fromkeys(_TIMES, 1 / rate) | dict.fromkeys(_RATES, rate)
    changes: dict[str, Any] = {}
    for field, value in vars(record).items():
        if field in factors and value is not None:
            factor = factors[field]
            changes[field] = (
                tuple(_times(x, factor) for x in value) if isinstance(value, tuple) else _times(value, factor)
            )
    return replace(record, **changes)


def _twin_drive(drive: Drive, level: Fraction, rate: Fraction) -> Drive:
    gain = _gain(drive.quantity, level, rate)
    waveform = _scaled(drive.waveform, gain, rate)
    return replace(_scaled(drive, gain, rate), quantity=QUANTITIES[drive.quantity].twin, waveform=waveform)


def _twin_initial(initial: Initial, level: Fraction, rate: Fraction) -> Initial:
    state = STATES[initial.quantity]
    return Initial(state.twin, initial.of, _times(initial.value, _gain(state.measures, level, rate)))
