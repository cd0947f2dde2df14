"""How often realize() recovers a network from its own impedance, exact or rounded.

    python benchmarks/recovery.py [seed]

A trial succeeds if the result has no more elements than the network, and a response within 1e-8 of an exact
function's. A rounded function has the default tolerance.
"""

import sys
import warnings

import numpy as np

import netsynth
from netsynth.topology.catalogue import networks
from netsynth.topology.part import assemble, numbered


def rate(label, shapes, decades, rng, max_elements=None, digits=None):
    recovered = 0
    for shape in shapes:
        values = (10 ** rng.uniform(-decades, decades, shape.size)).tolist()
        z = assemble(numbered(shape.with_values(values))).impedance()
        if digits:
            z = [[float(f"{float(c):.{digits}g}") for c in p] for p in (z.numerator, z.denominator)]
        try:
            result = netsynth.realize(z, max_elements=max_elements)
            recovered += len(result.network.elements) <= shape.size and (bool(digits) or result.response_error <= 1e-8)
        except (netsynth.NotFoundError, netsynth.NotPositiveRealError):
            pass
    print(f"| {label} | 1e-{decades} to 1e{decades} | {recovered} of {len(shapes)} |", flush=True)


def main():
    warnings.simplefilter("ignore", netsynth.NetsynthWarning)
    rng = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else 0)

    def sample(size, count):
        return [networks(size)[i] for i in rng.choice(len(networks(size)), count, replace=False)]

    print("| networks | values | recovered |\n|---|---|---|")
    for decades in (2, 3):
        rate("all of 1 to 5 elements", [p for size in range(1, 6) for p in networks(size)], decades, rng)
    rate("the same, rounded to five digits", [p for size in range(1, 6) for p in networks(size)], 2, rng, digits=5)
    for decades in (1, 3):
        rate("a sample of 6", sample(6, 400), decades, rng)
    for decades in (1, 3):
        rate("a sample of 7", sample(7, 100), decades, rng, max_elements=7)


if __name__ == "__main__":
    main()
