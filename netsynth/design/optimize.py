"""optimize(): the best network found for a problem, for each number of elements.

The host is reduced to a plant (plant.py). Every shape in the catalogue is explored from several starts (search.py).
The best few of each size (ranking.py) are polished and pruned (finishing.py), and ranked again. The winners' costs are
then computed afresh, exactly (exact_norms.py), and must agree with the search's.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial

from netsynth.design import ranking
from netsynth.design.cases import CASES, Case
from netsynth.design.exact_norms import unconfirmed
from netsynth.design.finishing import finished, runaways
from netsynth.design.limits import Limits
from netsynth.design.plant import Plant
from netsynth.design.problem import Problem
from netsynth.design.search import Found, Search
from netsynth.errors import ImpossibleError, InputError, NotFoundError, excerpt, warn
from netsynth.network.element import KINDS
from netsynth.network.network import Network
from netsynth.numerics.executors import Task, local_executor, run
from netsynth.numerics.progress import Progress
from netsynth.topology import catalogue
from netsynth.topology.maps import part_twin
from netsynth.topology.part import assemble, numbered

_SPARE_FINALISTS = 5  # of each size, beyond those asked for, since polishing may change their order
_WORTH_PROCESSES = 8000  # starts times the host's degree: less work is done before the processes have started
_AGREEMENT = 1e-6  # between the search's cost and the exact one; a larger error could have changed the ranking


@dataclass(frozen=True)
class Design:
    """A network that `optimize` found, and its cost. It is the best found, not a proved optimum.

    Parameters
    ----------
    network : Network
        The two-terminal network, with its port on the nodes a and b. It is electrical if the host is.
    cost : float
        What `Problem.cost` gives for this network, in the problem's own units.
    structure : str
        The network in one line, with ``+`` for series and ``|`` for parallel.
    interrupted : bool
        Whether Ctrl-C ended the search early.

    Examples
    --------
    >>> import netsynth
    >>> (design,) = netsynth.optimize(netsynth.quarter_car(), max_elements=1)
    >>> design.structure, round(design.cost, 5), round(design.network.element("c1").value)
    ('c1', 1.13605, 1090)
    """

    network: Network
    cost: float
    structure: str
    interrupted: bool = False

    def _repr_svg_(self) -> str | None:
        return self.network._repr_svg_()


def optimize(
    problem: Problem,
    *,
    max_elements: int = 5,
    case: str | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    max_counts: Mapping[str, int] | None = None,
    top: int = 1,
    starts: int = 12,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Design]:
    """Find the passive networks that give a problem its least cost, for each number of elements.

    The values of every network up to the given size are optimized from seeded starts. The search is local, so the
    results are the best found, and not proved optima. Each cost is confirmed in exact arithmetic.

    Parameters
    ----------
    problem : Problem
        The host, the network's place in it, and the cost.
    max_elements : int
        The most elements in a network, from 1 to 7. A `case` has its own size, and ignores this.
    case : {"A", "B"}, optional
        Keep to the five-element bicubics ("A") or the positive-real biquadratics ("B") of Wang and Chen.
    bounds : mapping of str to (float or None, float or None), optional
        A kind's least and greatest value in SI units, as in ``{"inerter": (None, 100)}``. Case B takes none.
    max_counts : mapping of str to int, optional
        The most elements of a kind, as in ``{"inerter": 1}``. Case B takes none.
    top : int
        How many designs to give for each size, or in all for a `case`; at most 100. Equivalent networks count once.
    starts : int
        The number of starting points for each network, at most 1000.
    seed : int
        The seed of those points.
    executor : concurrent.futures.Executor, optional
        Where the work is done; by default on this machine's cores. The result is the same anywhere.
    progress : callable, optional
        Called as ``progress(what, done, total)`` while the search runs.

    Returns
    -------
    list of Design
        The `top` of each size that beat every smaller network, best first. After Ctrl-C, the best so far.

    Raises
    ------
    InputError
        If an argument is out of range, the network has no effect on the output, the host has a degree above 120, or
        the exact cost of a result does not bear out the search's.
    ImpossibleError
        If no network can give a finite cost. The message has the reason.
    NotFoundError
        If none of the networks tried gives a finite cost.
    KeyboardInterrupt
        If Ctrl-C comes before any network has been found.

    Warns
    -----
    NetsynthWarning
        If values run off to zero or infinity, so that the problem needs bounds.

    References
    ----------
    K. Wang and M. Z. Q. Chen, "Passive mechanical realizations of bicubic impedances with no more than five elements
    for inerter-based control design", J. Franklin Inst. 358(10), 2021, 5353-5385, Section 6.

    Examples
    --------
    >>> import netsynth
    >>> for design in netsynth.optimize(netsynth.quarter_car(), max_elements=3):
    ...     print(f"{design.cost:.4f}  {design.structure}")
    1.0231  b1 + (c1 | k1)
    1.0817  c1 + b1
    1.1361  c1
    """
    for name, value, least, most in (
        ("max_elements", max_elements, 1, catalogue.LARGEST),
        ("top", top, 1, 100),
        ("starts", starts, 1, 1000),
        ("seed", seed, 0, 2**63),
    ):
        if not hasattr(value, "__index__") or not least <= value <= most:
            raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    if case is not None and str(case).upper() not in CASES:
        raise InputError(f"the case is A or B, not {excerpt(case)}")
    within = CASES[case.upper()] if case else None
    search = Search(Plant.of(problem), Limits.of(bounds or {}, max_counts or {}), starts, seed)
    tasks = _exploring(search, within, max_elements)

    work = sum(task.units for task in tasks) * starts * search.plant.units.degree
    with local_executor() if executor is None and work > _WORTH_PROCESSES else nullcontext(executor) as workers:
        explored = run(tasks, workers, progress, "networks")
        found = [network for batch in explored.results.values() for network in batch]
        if explored.interrupted and not found:
            raise KeyboardInterrupt
        # After Ctrl-C, the user is waiting and the workers are still busy: finish as few as will do, and here.
        count = top if explored.interrupted else top + _SPARE_FINALISTS
        finalists = ranking.distinct(found)[:count] if within else ranking.contenders(found, count)
        finishing = [Task(partial(finished, search, finalist, within)) for finalist in finalists]
        done = run(finishing, None if explored.interrupted else workers, progress, "finalists")
    finalists = [done.results.get(i, unfinished) for i, unfinished in enumerate(finalists)]

    winners = ranking.distinct(finalists)[:top] if within else ranking.winners(finalists, top)
    if not winners:
        raise NotFoundError("no network that was tried gives a finite cost: none of them damps every mode of the host")
    try:
        designs = [_confirmed(problem, winner, explored.interrupted or done.interrupted) for winner in winners]
    except KeyboardInterrupt:  # the whole search is not lost for its last seconds, unless the user insists
        designs = [_confirmed(problem, winner, interrupted=True) for winner in winners]
    if kinds := {kind for winner in winners for kind in runaways(search, winner)}:
        named = " and ".join(kind if problem.host.mechanical else KINDS[kind].twin for kind in sorted(kinds))
        warn(f"the cost keeps falling as {named} values run off, so the best network is rigid or absent; bound them")
    return sorted(designs, key=lambda design: design.cost)


def _exploring(search: Search, case: Case | None, max_elements: int) -> list[Task[list[Found]]]:
    """The tasks that explore every network allowed, or the error that says why there is none."""
    shapes = (shape for size in range(1, max_elements + 1) for shape in catalogue.networks(size))
    plan = case.plan(search) if case else search.plan(shapes)
    if plan.tasks:
        return plan.tasks
    if not plan.reasons:
        raise InputError("the limits on the number of each kind leave no network")
    raise ImpossibleError(
        f"the {'H2' if search.plant.norm == 'h2' else 'H-infinity'} norm is infinite with every network: "
        f"{', or '.join(plan.reasons)}; choose another output, drive or norm"
    )


def _confirmed(problem: Problem, found: Found, interrupted: bool) -> Design:
    """The design with its exact cost. Where the search's own differs, what it chose cannot be trusted either."""
    part = numbered(found.part) if problem.host.mechanical else part_twin(found.part)
    network = assemble(part, name="design")
    cost = problem.cost(network)
    if not math.isclose(cost, found.cost, rel_tol=_AGREEMENT):
        raise unconfirmed(f"for {part}, the search has {found.cost:.7g} and the exact equations give {cost:.7g}")
    return Design(network, cost, str(part), interrupted)
