"""Foster's and Cauer's canonical forms of LC, RC and RL functions."""

from __future__ import annotations

from functools import partial

from flint import fmpq_poly

from netsynth.errors import ImpossibleError
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.polynomial import S, is_hurwitz, on_axis, positive_roots, real_product
from netsynth.synthesis.classical.preamble import ADMITTANCE, IMPEDANCE, Pair, Preamble, View, resonator
from netsynth.topology.part import Part, join


def ladder(z: RationalFunction, form: str, steps: Preamble) -> Part:
    """Foster I or II (partial fractions of Z or of 1/Z), or Cauer I or II (expansion at infinity or at 0).

    Z is an RC function if s Z(s^2) is an LC function, and an RL function if Z(s^2)/s is, so the LC
    forms serve all three. Raises ImpossibleError for any other function. Values are FLINT rationals.
    """
    a, d = polynomials(z)
    square = fmpq_poly([0, 0, 1])
    # By the kind of element that becomes a damper, the LC function that z would correspond to.
    classes = {"": (a, d), "spring": (S * a(square), d(square)), "inerter": (a(square), S * d(square))}
    for as_damper, pair in classes.items():
        reactance = Pair(*polynomials(ratio(*pair)))
        if not real_product(*reactance) and is_hurwitz(reactance.a + reactance.d):
            part = _BUILDERS[form](reactance, steps)
            return _with_dampers(part, as_damper)
    raise ImpossibleError(
        f"{form} realizes only LC, RC and RL functions, whose poles and zeros alternate on the imaginary "
        "or the negative real axis, and this is none of them; leave the method out to get a network"
    )


def _with_dampers(part: Part, kind: str) -> Part:
    return part.map(lambda leaf: leaf._replace(kind="damper") if leaf.kind == kind else leaf)


def _foster(view: View, z: Pair, steps: Preamble) -> Part:
    """Partial fractions: an element for each pole at 0 or infinity, and a resonator for each pair between."""
    parts = [removal.part for power in (1, -1) if (removal := steps.end_pole(z, power, view))]
    a, d = view.of(z)
    # A reactance is s u(x)/v(x) with x = -s^2, so at a root of v its term is -u/v' times s/(s^2 + x).
    u, v = (on_axis(a)[1], on_axis(d)[0]) if d[0] else (on_axis(a * S)[1], on_axis(d * S)[0])
    parts += [resonator(-u(x) / v.derivative()(x), x, view) for x in positive_roots(v, steps.bits)]
    return join(view.value, *parts)


def _cauer(power: int, z: Pair, steps: Preamble) -> Part:
    """A continued fraction: the pole at infinity (power 1) or at 0 (power -1), from Z and 1/Z by turns."""
    removal = steps.end_pole(z, power, IMPEDANCE) or steps.end_pole(z, power, ADMITTANCE)
    assert removal, "a reactance has a pole or a zero at each end"
    return join(removal.op, removal.part, _cauer(power, removal.rest, steps)) if removal.rest else removal.part


_BUILDERS = {
    "foster1": partial(_foster, IMPEDANCE),
    "foster2": partial(_foster, ADMITTANCE),
    "cauer1": partial(_cauer, 1),
    "cauer2": partial(_cauer, -1),
}
FORMS = tuple(_BUILDERS)
