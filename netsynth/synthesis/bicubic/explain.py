"""The paper's tests on a function, written out."""

from __future__ import annotations

from typing import Any

from netsynth.rational.coerce import as_impedance
from netsynth.rational.numbers import Exact, fraction, show, to_float
from netsynth.rational.positive_real import positive_real
from netsynth.synthesis.bicubic.notation import Branch, Condition
from netsynth.synthesis.bicubic.theorems import as_bicubic, branches, meets_theorem_1

_QUANTITIES = (
    "B11",
    "B12",
    "B13",
    "B22",
    "B23",
    "B33",
    "M11",
    "M12",
    "M13",
    "M23",
    "M33",
    "Delta1",
    "Delta2",
)
_APPLIED_TO = {"b": ", on 1/Z(s)", "c": ", on Z(1/s)", "d": ", on 1/Z(1/s)"}


def explain(z: Any, denominator: Any = None, *, admittance: bool = False) -> str:
    """The Bezoutian quantities of a bicubic, and which conditions of each configuration hold or fail.

    The conditions are tested exactly, so a rounded function fails the equations of the configuration that fits it,
    but by little.

    Parameters
    ----------
    z : str, sequence or a function of s
        The impedance, in any form that `realize` takes but a `Network`.
    denominator : str or sequence, optional
        The denominator, if `z` is the numerator. Coefficients go highest power first.
    admittance : bool
        Whether the function is 1/Z.

    Returns
    -------
    str
        Lines of text.

    Raises
    ------
    InputError
        If the arguments describe no rational function.

    References
    ----------
    K. Wang and M. Z. Q. Chen, "Passive mechanical realizations of bicubic impedances with no more than five
    elements for inerter-based control design", J. Franklin Inst. 358(10), 2021, 5353-5385, Lemmas 6 to 17.

    Examples
    --------
    >>> import netsynth
    >>> "N11 (Lemma 17): holds" in netsynth.explain([16, 8, 13, 2], [8, 13, 2, 1])
    True
    """
    function = as_impedance(z, denominator, admittance).function
    verdict = positive_real(function)
    lines = [f"Positive-real: {'yes' if verdict else 'no, ' + verdict.reason}"]
    if meets_theorem_1(function):
        lines.append("Theorem 1 applies: a pole or zero on the imaginary axis leaves at most five elements.")
    bicubic = as_bicubic(function)
    if bicubic is None:
        return "\n".join(
            [*lines, "Theorems 2 and 3 do not apply: they need a bicubic with eight positive coefficients."]
        )
    # Long whole coefficients are shown on the scale d3 = 1 instead.
    unit = bicubic.d[3] if max(bicubic.a + bicubic.d) > 10**6 else 1
    for name, coefficients in (("a", bicubic.a), ("d", bicubic.d)):
        lines.append("  ".join(f"{name}{i} = {_number(coefficients[i] / unit)}" for i in (3, 2, 1, 0)))
    for group in (_QUANTITIES[:6], _QUANTITIES[6:11], _QUANTITIES[11:]):
        lines.append("  ".join(f"{name} = {_number(getattr(bicubic, name) / unit**2)}" for name in group))
    options: dict[str, list[Branch]] = {}
    for family, letter, branch in branches(bicubic):
        heading = f"{family.name}{letter} (Lemma {family.number}{_APPLIED_TO.get(letter, '')})"
        options.setdefault(heading, []).append(branch)
    for heading, found in options.items():
        nearest = min(found, key=lambda branch: sum(c.gap or 1 for c in branch.conditions if not c.holds))
        lines.append(f"{heading}: {'holds' if all(c.holds for c in nearest.conditions) else 'fails'}")
        lines += [f"    {_outcome(condition)}" for condition in nearest.conditions]
    return "\n".join(lines)


def _number(value: Exact) -> str:
    return show(fraction(value)) if value.height_bits() < 900 else f"{to_float(value):.6g}"


def _outcome(condition: Condition) -> str:
    gap = f" (off by {condition.gap:.1e} of its terms)" if condition.gap else ""
    return f"{'holds' if condition.holds else 'fails'}  {condition.text}{gap}"
