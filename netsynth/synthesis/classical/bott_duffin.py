"""One cycle of Bott and Duffin's procedure, and Pantell's modification of it.

A minimum function Z is purely reactive at one frequency w. Richards' theorem writes it, for any k > 0, in terms of a
positive-real function R of no higher degree, as two parts in series. One choice of k gives R a pole or a zero at jw,
which a resonator takes off. What is left has a degree lower by two, and is needed twice: as it is, and as its dual.

R. Bott and R. J. Duffin, "Impedance synthesis without use of transformers", J. Appl. Phys. 20, 1949.
R. H. Pantell, "A new method of driving-point impedance synthesis", Proc. IRE 42, 1954.
"""

from __future__ import annotations

from typing import NamedTuple

from netsynth.rational.numbers import Exact, shorten
from netsynth.rational.polynomial import S, mirror, on_axis, positive_roots, real_product
from netsynth.synthesis.classical.preamble import ADMITTANCE, Pair, Preamble, element, resonator
from netsynth.topology.maps import part_graph_dual, part_inverse
from netsynth.topology.part import PARALLEL, SERIES, Part, bridge, join

MAX_DEGREE = 10  # a network for a minimum function doubles in size with every two degrees


class Cycle(NamedTuple):
    """A minimum function as Z = (Z1 | e0) + (Z2 | e1), with Z1 Z2 = e0 e1 = level^2.

    e0 is the impedance `first` * s^power, and 1/Z1 = residue * s / (s^2 + x) + 1/rest.
    """

    level: Exact
    power: int
    first: Exact
    residue: Exact
    x: Exact
    rest: Pair

    def bott_duffin(self, rest: Part) -> Part:
        """Six elements, the network of `rest`, and its dual."""
        trap = resonator(self.residue, self.x, ADMITTANCE)
        tank = resonator(self.residue * self.level**2, self.x)
        return join(
            SERIES,
            join(PARALLEL, element(self.power, self.first), trap, rest),
            join(PARALLEL, self._second(), join(SERIES, tank, self._dual(rest))),
        )

    def pantell(self, rest: Part) -> Part:
        """Five elements, the network of `rest`, and its dual.

        Bott and Duffin's network is a balanced bridge, so any element can span it. One choice makes
        a delta with e0 and the trap whose star has a tank tuned to x, which merges with Z2's tank.
        """
        trap = {1: 1 / self.residue, -1: self.x / self.residue}  # its impedance, by power of s
        ratio = self.first / trap[self.power]
        span = ratio * trap[-self.power]
        tank = resonator(self.residue * (self.level**2 + self.first * span / (1 + ratio)), self.x)
        return bridge(
            element(self.power, self.first / (1 + ratio)),
            rest,
            element(-self.power, span / (1 + ratio)),
            join(SERIES, tank, self._dual(rest)),
            self._second(),
        )

    def _second(self) -> Part:
        return element(-self.power, self.level**2 / self.first)

    def _dual(self, part: Part) -> Part:
        """The network with impedance level^2 / Z."""
        return part_inverse(part_graph_dual(part, lambda value: 1 / (value * self.level**2)))


def cycle(preamble: Preamble, z: Pair, x: Exact) -> Cycle:
    """Split a minimum function, whose real part vanishes at w^2 = x, by Richards' theorem."""
    a, d = z
    slope = on_axis(a * mirror(d))[1](x) / real_product(d, d)(x)  # Z(jw) = j w slope
    # k > 0 is where Z equals the one spring or inerter that matches it at jw.
    match = a - slope * S * d if slope > 0 else S * a + slope * x * d
    k = positive_roots(preamble.deflate(match, x, 2), preamble.bits)[0]
    level = shorten(a(k) / d(k), preamble.bits)
    # Richards' function R = (k Z - s Z(k)) / (k Z(k) - s Z) has a zero at jw if slope > 0, else a pole.
    top = preamble.deflate(preamble.subtract(k * a, level * S * d), -k, 1)
    bottom = preamble.deflate(preamble.subtract(k * level * d, S * a), -k, 1)
    if slope < 0:
        top, bottom = bottom, top
    sign = 1 if top.leading_coefficient() > 0 else -1
    residue, rest = preamble.split_resonance(Pair(sign * bottom, sign * level * top), x)
    power = -1 if slope > 0 else 1
    return Cycle(level, power, level / k**power, residue, x, rest.flipped())
