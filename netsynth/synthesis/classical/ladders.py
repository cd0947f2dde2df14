"""Foster's and Cauer's canonical forms of LC, RC and RL functions."""

from __future__ import annotations

from flint import fmpq_poly

from netsynth.errors import ImpossibleError
from netsynth.rational.function import RationalFunction, polynomials, ratio
from netsynth.rational.polynomial import S, is_hurwitz, on_axis, positive_roots, real_product
from netsynth.synthesis.classical.preamble import Pair, Preamble, resonator
from netsynth.topology.part import PARALLEL, SERIES, Part, join

FORMS = ("foster1", "foster2", "cauer1", "cauer2")


def ladder(z: RationalFunction, form: str, steps: Preamble) -> Part:
    """Foster I or II (partial fractions of Z or of 1/Z), or Cauer I or II (expansion at infinity or at 0).

    Z is an RC function if s Z(s^2) is an LC function, and an RL function if Z(s^2)/s is, so the LC
    forms serve all three. Raises ImpossibleError for any other function. Values are FLINT rationals.
    """
    a, d = polynomials(z)
    square = fmpq_poly([0, 0, 1])
    classes = {"": (a, d), "spring": (S * a(square), d(square)), "inerter": (a(square), S * d(square))}
    for as_damper, pair in classes.items():
        reactance = Pair(*polynomials(ratio(*pair)))
        if not real_product(*reactance) and is_hurwitz(reactance.a + reactance.d):
            first = form.endswith("1")
            part = _foster(reactance, not first, steps) if "foster" in form else _cauer(reactance, first, steps)
            return _with_dampers(part, as_damper)
    raise ImpossibleError(
        f"{form} realizes only LC, RC and RL functions, whose poles and zeros alternate on the imaginary "
        "or the negative real axis, and this is none of them; leave the method out to get a network"
    )


def _with_dampers(part: Part, kind: str) -> Part:
    return part.map(lambda leaf: leaf._replace(op="damper") if leaf.op == kind else leaf)


def _foster(z: Pair, admittance: bool, steps: Preamble) -> Part:
    parts = [step.part for power in (1, -1) if (step := steps.end_pole(z, power, admittance))]
    a, d = z.flipped(admittance)
    # A reactance is s u(x)/v(x) with x = -s^2, so at a root of v its term is -u/v' times s/(s^2 + x).
    u, v = (on_axis(a)[1], on_axis(d)[0]) if d[0] else (on_axis(a * S)[1], on_axis(d * S)[0])
    parts += [resonator(-u(x) / v.derivative()(x), x, admittance) for x in positive_roots(v, steps.bits)]
    return join(PARALLEL if admittance else SERIES, *parts)


def _cauer(z: Pair, at_infinity: bool, steps: Preamble) -> Part:
    power = 1 if at_infinity else -1
    step = steps.end_pole(z, power, admittance=False) or steps.end_pole(z, power, admittance=True)
    assert step, "a reactance has a pole or a zero at each end"
    return join(step.op, step.part, _cauer(step.rest, at_infinity, steps)) if step.rest else step.part
