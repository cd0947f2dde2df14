"""The search up to five elements, beside SciPy's minimize around its Lyapunov solver, network by network.

The plain way runs on every 20th network and on netsynth's winner, and its time is scaled up.
"""

import math
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from measure import compare, heading, peak_megabytes, row, seconds
from scipy.linalg import solve_continuous_lyapunov
from scipy.optimize import minimize

import netsynth
from netsynth.topology.catalogue import bare, networks
from netsynth.topology.monomials import terms
from netsynth.topology.part import assemble, numbered
from netsynth.topology.structure import decompose

MS, MU, KS, KT, STARTS = 250, 35, 25e3, 150e3, 12
TYPICAL = {"damper": 1500, "spring": 3e4, "inerter": 60}
# With the impedance n/m, body acceleration over road velocity is kt s (ks n + s m) / (FIXED n + MOVING m).
FIXED = np.array([KS * KT, 0, MS * KT + (MS + MU) * KS, 0, MS * MU])
MOVING = np.array([0, KT, 0, MS + MU, 0])


def j1(logs, table):
    used, sides, powers = table
    products = np.exp(used @ logs)
    n, m = (np.bincount(powers, products * (sides == side)) for side in (0, 1))
    bottom = np.trim_zeros(np.convolve(FIXED, n) + np.convolve(MOVING, m), "b")
    top = KT * (np.convolve([0, KS, 0, 0, 0], n) + np.convolve([0, 0, 1, 0, 0], m))[: len(bottom) - 1]
    scale = 20.0 ** np.arange(len(bottom))
    a = np.eye(len(top), k=1)
    a[-1] = -(bottom * scale)[:-1] / (bottom * scale)[-1]
    if not np.isfinite(a).all() or np.linalg.eigvals(a).real.max() > -1e-9:
        return 1e3
    c, b = top * scale[:-1] / (bottom * scale)[-1], np.eye(len(top))[-1]
    return math.tau * math.sqrt(25 * 5e-7 * 20 * abs(c @ solve_continuous_lyapunov(a, -np.outer(b, b)) @ c))


def plain(shape, rng):
    centre = np.log([TYPICAL[leaf.op] for leaf in shape.leaves()])
    starts = centre + rng.normal(0, 1.5, (STARTS, shape.size))
    return [shape.with_values(np.exp(minimize(j1, start, args=(terms(shape),)).x).tolist()) for start in starts]


def true_cost(problem, part):
    """The plain way's own figure can be round-off where a value has run away, so its networks are costed afresh."""
    try:
        return problem.cost(assemble(numbered(part)))
    except netsynth.InputError:
        return math.inf


def main():
    warnings.simplefilter("ignore")
    problem, designs, rng = netsynth.quarter_car(KS), [], np.random.default_rng(0)
    ours = seconds(lambda: designs.append(netsynth.optimize(problem)[0]), 3)
    with ThreadPoolExecutor(1) as one:
        one_core = seconds(lambda: netsynth.optimize(problem, executor=one))
    shapes = [shape for size in range(1, 6) for shape in networks(size)]
    sample, found = shapes[10::20], []
    theirs = (
        seconds(lambda: found.extend(part for shape in sample for part in plain(shape, rng)))
        * len(shapes)
        / len(sample)
    )
    found += plain(bare(decompose(designs[0].network)), rng)
    costs = [true_cost(problem, part) for part in found]
    heading("task", "netsynth", "yardstick", "ratio", "target")
    compare("632 networks, 12 starts each, on both cores", ours, theirs, 30)
    compare("the same on one core", one_core, theirs, 30)
    heading("figure", "netsynth", "yardstick")
    row("best J1", f"{designs[0].cost:.7f}", f"{min(costs):.7f}")
    row("peak memory, all processes", f"{peak_megabytes('netsynth.optimize(netsynth.quarter_car())'):.0f} MB", "1 GB")


if __name__ == "__main__":
    main()
