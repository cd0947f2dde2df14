"""The fewest elements that are proved to be needed."""

from __future__ import annotations

from netsynth.rational.compare import ROUND_OFF
from netsynth.rational.function import RationalFunction
from netsynth.synthesis import nearby
from netsynth.synthesis.bicubic import theorems
from netsynth.synthesis.search.patterns import needs


def fewest(z: RationalFunction, tol: float, below: int, series_parallel: bool = False) -> tuple[int, str]:
    """A proved least number of elements, and the proof in words. It looks no further than `below`.

    The proofs hold for z's own degree, so there is none where a function of lower degree may be within tol.
    """
    if tol > ROUND_OFF and nearby.may_cancel(z, tol):
        return 1, "a pole and a zero all but coincide, so a function of lower degree may be within tol"
    bicubic = theorems.as_bicubic(z)
    if bicubic is None or theorems.meets_theorem_1(z):
        return needs(z, tol).fewest(below, series_parallel)
    if below > 5 and tol <= ROUND_OFF and not any(theorems.solutions(z, bicubic, series_parallel)):
        named = "Theorem 2 rules out five in series-parallel" if series_parallel else "Theorems 2 and 3 rule out five"
        return 6, f"Lemma 4 rules out fewer than five elements, and {named}"
    return 5, "a bicubic with no pole or zero on the imaginary axis needs five elements (Lemma 4)"
