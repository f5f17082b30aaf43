"""The least disruptive power-downs that hold a set of sums to a budget: a small integer program.

``loads`` is (sums, transmitters): each transmitter's part of each sum at full power, with the budget as 1.
A plan is each transmitter's step: its reduction in whole decibels, or ``OFF``.
"""

from collections.abc import Sequence

import numpy as np

from mpezone.arrays import BoolArray, FloatArray, IntArray

MOST_DB = 20  # tuned: few transmitters can be turned down further: past this, one is switched off
OFF = MOST_DB + 1
FACTORS = np.append(10 ** (-np.arange(OFF) / 10), 0.0)  # what is left of the power at each step

# Disruption is counted in decibels of power given up, plus these, which are tuned by judgement.
OFF_COST = 30
TRANSMITTER_COST = 3  # for each that is changed
OPERATOR_COST = 3  # for each that has to act

_COSTS = np.array([0, *range(TRANSMITTER_COST + 1, TRANSMITTER_COST + OFF), TRANSMITTER_COST + OFF_COST])

# Limits on the effort. They are counts and not times, so that an answer repeats.
_GAP = 0.02  # costs are whole numbers, so this is exact up to 50
_MOST_NODES = 50
_MOST_SOLVES = 3


def least_steps(loads: FloatArray, operators: Sequence[str], kept: BoolArray) -> IntArray:
    """Return the least disruptive plan that leaves the ``kept`` transmitters as they are.

    >>> least_steps(np.array([[3.0, 0.2]]), ["Blue", "Green"], np.array([False, False])).tolist()
    [6, 0]
    """
    owners = np.unique(operators, return_inverse=True)[1]

    def cost(steps: IntArray) -> int:
        return int(_COSTS[steps].sum()) + OPERATOR_COST * len(set(owners[steps > 0]))

    # Most sums never bind, so the program gets only those that some plan has broken.
    steps, rows = np.zeros(len(kept), np.int64), np.empty(0, np.int64)
    best = mended(steps, loads, kept)
    for _ in range(_MOST_SOLVES):
        rows = np.union1d(rows, _broken(steps, loads, kept))
        if not len(rows) or (found := _solve(loads[rows], owners, kept)) is None:
            break
        steps = found
        best = min(mended(steps, loads, kept), best, key=cost)
        if cost(best) <= cost(steps):
            break
    return best


def mended(steps: IntArray, loads: FloatArray, kept: BoolArray) -> IntArray:
    """Return a plan with the cheapest further steps that meet the budget, and without those that it can then spare."""
    steps = steps.copy()
    while (totals := loads @ FACTORS[steps]).max(initial=0) > 1 and (steps[~kept] < OFF).any():
        worst = totals.argmax()
        relief = np.minimum(loads[worst, :, None] * (FACTORS[steps, None] - FACTORS), totals[worst] - 1)
        extra = _COSTS - _COSTS[steps, None]
        worth = np.where((extra > 0) & ~kept[:, None], relief / np.maximum(extra, 1), -1)
        transmitter, step = np.unravel_index(worth.argmax(), worth.shape)
        steps[transmitter] = step
    changed = np.flatnonzero(steps)
    for transmitter in changed[np.argsort(steps[changed], kind="stable")]:
        own = loads[:, transmitter]
        others = loads @ np.where(np.arange(len(steps)) == transmitter, 0, FACTORS[steps])
        while steps[transmitter] and (others + own * FACTORS[steps[transmitter] - 1] <= 1).all():
            steps[transmitter] -= 1
    return steps


def _broken(steps: IntArray, loads: FloatArray, kept: BoolArray) -> IntArray:
    """Return a few of the sums that a plan breaks: the worst among those that each transmitter leads."""
    parts = loads * FACTORS[steps]
    totals, leaders = parts.sum(axis=1), np.where(kept, 0, parts).argmax(axis=1)
    order = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals > 1)]
    return order[np.unique(leaders[order], return_index=True)[1]]


def _solve(loads: FloatArray, owners: IntArray, kept: BoolArray) -> IntArray | None:
    """Return the cheapest plan for these sums, or None if the solver finds none.

    There is one binary for each transmitter and step, then one for each operator. The constraints are, in order: each
    sum is within the budget; each transmitter takes one step; and it is unchanged unless its operator acts.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import, and most commands never get here

    count, acting = len(kept), np.eye(owners.max() + 1)[owners]
    shares = loads[:, :, None] * FACTORS
    allowed = (shares <= 1).all(axis=0) & (~kept[:, None] | (FACTORS == 1))
    rows = np.where(allowed, shares, 0).reshape(len(loads), -1)
    constraints = [
        LinearConstraint(np.hstack([rows, np.zeros((len(rows), acting.shape[1]))]), ub=1),
        LinearConstraint(np.hstack([np.kron(np.eye(count), np.ones(OFF + 1)), 0 * acting]), lb=1, ub=1),
        LinearConstraint(np.hstack([np.kron(np.eye(count), FACTORS == 1), acting]), lb=1),
    ]
    found = milp(
        np.concatenate([np.tile(_COSTS, count), np.full(acting.shape[1], OPERATOR_COST)]),
        integrality=1,
        bounds=Bounds(0, np.concatenate([allowed.ravel(), np.ones(acting.shape[1])])),
        constraints=constraints,
        options={"node_limit": _MOST_NODES, "mip_rel_gap": _GAP},
    )
    return None if found.x is None else found.x[: allowed.size].reshape(allowed.shape).argmax(axis=1)
