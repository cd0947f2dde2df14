"""Exact sparse elimination over the polynomials in s with whole coefficients.

To clear an unknown from a row, cross-multiply it with the pivot's row, and divide out whatever its entries then
share. That is one common divisor a row, where rational functions would need three an entry; and the entries stay no
larger than the minors of E. H. Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian
elimination", Mathematics of Computation 22(103), 1968.

The work grows steeply with the size of those minors, and cannot be told from the number of elements. So a job that
is not over in a moment is forecast, by going through its steps with the entries' sizes alone.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from netsynth.errors import InputError

Whole: TypeAlias = Any  # flint.fmpz_poly
Row: TypeAlias = dict[Any, Whole]  # a sum of unknowns, which is zero

# In units of _work, which are about a second each on the machine of docs/benchmarks.md.
_MOMENT = 0.3  # after this much, the rest is forecast
_MOST_WORK = 18.0  # the forecast may be a few times too high, and a job of ten seconds should go through


class TooLargeError(InputError):
    """An exact function would take too long to form."""


class Pivot(NamedTuple):
    """One step: `unknown` is cleared from the rows `others` by the row `row`, which is then used up."""

    unknown: Any
    row: int
    others: list[int]


class _Size(NamedTuple):
    """Of a polynomial. Under multiplication both parts add."""

    degree: int
    bits: int

    @classmethod
    def of(cls, entry: Whole) -> _Size:
        return cls(entry.degree(), entry.height_bits())

    @classmethod
    def of_product(cls, sizes: Iterable[_Size]) -> _Size:
        return cls(*map(sum, zip(*sizes, strict=True)))


def eliminate(equations: list[Row], wanted: list[Row], kept: set[Hashable]) -> list[Row] | None:
    """The wanted rows with every unknown but those `kept` substituted out, or None if there is no single solution.

    Raises TooLargeError as soon as too much work is foreseen.
    """
    rows = [dict(row) for row in (*equations, *wanted)]
    done, due, seen = 0.0, _MOMENT, list[_Size]()
    for step in pivots(rows, len(equations), kept):
        seen.append(pivot := _Size.of(rows[step.row][step.unknown]))
        for i in step.others:
            done += _work(len(rows[i].keys() | rows[step.row].keys()), pivot, _Size.of(rows[i][step.unknown]))
        if done > due:
            due = 3 * done  # each forecast is better than the last, but costs a pass over all the steps
            forecast = accumulate(_forecast([*equations, *wanted], len(equations), kept, seen[:-1]))
            if any(left > _MOST_WORK for left in forecast):
                raise TooLargeError(
                    "the exact function of this network is too large to form; sweep it instead (--sweep)"
                )
        clear(rows, step)
    solved = rows[len(equations) :]
    return None if any(rows[: len(equations)]) or any(row.keys() - kept for row in solved) else solved


def _work(entries: int, pivot: _Size, factor: _Size) -> float:
    """What it takes to clear one row: a fit, within a factor of about three, to ladders, grids and complete graphs."""
    product_bits = (pivot.degree + factor.degree + 1) * (pivot.bits + factor.bits)
    shorter = (min(pivot.bits, factor.bits) + 64) ** (1 / 3) * (min(pivot.degree, factor.degree) + 1) ** 0.6
    return float(entries * (5e-5 + 3.3e-10 * product_bits * shorter))


def _forecast(start: list[Row], equations: int, kept: set[Hashable], seen: list[_Size]) -> Iterator[float]:
    """The work of each step after those whose pivots have been `seen`.

    The rows used up so far form connected clusters. A row's entries are minors over itself and the clusters that
    it has met, so their sizes add, but for what cancels. That is taken to go on cancelling as it has so far.
    """
    rows = [dict.fromkeys(row) for row in start]
    sizes = [_Size(*map(max, zip(_Size(0, 0), *map(_Size.of, row.values()), strict=True))) for row in start]
    met = [{i} for i in range(len(rows))]  # a cluster goes by its last pivot's row, which has its size
    added = found = _Size(1, 1)

    def size(row: int) -> _Size:
        degree, bits = _Size.of_product(sizes[i] for i in met[row])
        return _Size(degree * found.degree // added.degree, bits * found.bits // added.bits)

    for taken, step in enumerate(pivots(rows, equations, kept)):
        pivot, work = size(step.row), 0.0
        for i in step.others:
            rows[i] |= rows[step.row]
            work += _work(len(rows[i]), pivot, size(i)) if taken >= len(seen) else 0
            del rows[i][step.unknown]
            met[i] = met[i] - met[step.row] | {step.row}
        sizes[step.row], rows[step.row] = _Size.of_product(sizes[i] for i in met[step.row]), {}
        if taken < len(seen) and sizes[step.row].bits > added.bits:  # the largest cluster tells the most
            added, found = (_Size(max(s.degree, 1), s.bits) for s in (sizes[step.row], seen[taken]))
        yield work


def pivots(rows: Sequence[dict[Any, Any]], equations: int, kept: set[Hashable]) -> Iterator[Pivot]:
    """The steps, least used unknown first to keep the rows short. The caller carries out each before the next.

    Only the first `equations` rows may be used up, and the unknowns in `kept` stay.
    """
    users: dict[Any, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for unknown in row.keys() - kept:
            users[unknown].add(index)
    # The unknowns that are asked for go last, so that long polynomials are not dragged through the rest.
    late = {unknown for row in rows[equations:] for unknown in row}
    queue = [(unknown in late, len(indices), unknown) for unknown, indices in users.items()]
    heapq.heapify(queue)
    while queue:
        _, count, unknown = heapq.heappop(queue)
        if unknown not in users or count != len(users[unknown]):
            continue  # a later entry of the queue has its present count
        holders = [i for i in sorted(users.pop(unknown)) if unknown in rows[i]]
        if not (candidates := [i for i in holders if i < equations]):
            continue
        chosen = min(candidates, key=lambda i: len(rows[i]))
        holders.remove(chosen)
        for other in rows[chosen].keys() - kept - {unknown}:
            users[other].update(holders)
            users[other].discard(chosen)
            heapq.heappush(queue, (other in late, len(users[other]), other))
        yield Pivot(unknown, chosen, holders)


def clear(rows: list[Row], step: Pivot) -> None:
    """Carry out a step."""
    pivot_row, rows[step.row] = rows[step.row], {}
    pivot = pivot_row.pop(step.unknown)
    for index in step.others:
        factor = rows[index].pop(step.unknown)
        row = {unknown: entry * pivot for unknown, entry in rows[index].items()}
        for unknown, entry in pivot_row.items():
            row[unknown] = row.get(unknown, 0) - entry * factor
        rows[index] = primitive(row)


def primitive(row: Row) -> Row:
    """The row without its zeros, and divided by what its entries share."""
    row = {unknown: entry for unknown, entry in row.items() if entry}
    if not row:
        return row
    # The divisor of one entry and the sum of the others is nearly always that of all; the loop makes sure.
    entries = sorted(row.values(), key=len)
    common = entries[0].gcd(sum(entries[1:], 0 * entries[0]))
    while not common.is_one():
        quotients = {}
        for unknown, entry in row.items():
            quotients[unknown], left = divmod(entry, common)
            if left:
                common = common.gcd(entry)
                break
        else:
            return quotients
    return row
