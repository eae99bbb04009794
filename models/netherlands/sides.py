"""Which side of the means test each household takes, where the tax is not convex.

Solve with the sides fixed, let everyone compare all sides at those prices, move those who gain,
and repeat. If that only goes round, a type is indifferent: it is split, or the cycle is reported.
In a steady state, close calls are tried too, since they may be equilibria of their own.
"""

from dataclasses import dataclass, field

import numpy as np

from olgopt import Block, Economy, NotSolved

from .allowance import notched
from .best_response import SIDES, gains_by_side
from .parameters import TOP, TYPES
from .population import headcounts
from .taxes import means_tested

sides = Block("Sides of the means test", when=means_tested)
WORTH_MOVING, CLOSE_CALL = 1e-9, 0.005  # as shares of lifetime consumption
MOST_ROUNDS, MOST_SPLITS, MOST_UNSOLVED = 40, 7, 8
Data = dict[str, np.ndarray]


@dataclass
class Verdict:
    """What households make of one solved arrangement of sides. Arrays are by cohort and type."""

    lost: np.ndarray
    output: float
    gain: np.ndarray  # from the best plan
    best: np.ndarray
    margin: np.ndarray  # by which the best other side falls short
    runner_up: np.ndarray

    @classmethod
    def of(cls, e: Economy) -> "Verdict":
        lost, gains = e.loses_allowance.copy(), gains_by_side(e)
        options = SIDES * ((1 - e.convex) * e.ahead)[:, None]

        def top(gains: np.ndarray) -> np.ndarray:
            return np.take_along_axis(options, gains.argmax(axis=2)[..., None], 1).swapaxes(1, 2)

        others = (options[:, None] != lost.swapaxes(1, 2)[:, :, None]).any(axis=3)
        rivals = np.where(others & (e.weight > 0)[:, None], gains, -np.inf)
        # Those who retired before the news have no choice: their side follows their income.
        above = e.income > e.time.by_cohort(e.thresholds[:, -1])[..., None] + 1e-9
        best = np.where(e.chooses[..., None], top(gains), above * options[:, -1, :, None])
        gain = np.where(e.chooses[:, :1], gains.max(axis=2), (best != lost).any(axis=1))
        trespassing = notched(e) * e.ahead[..., None] * (1 - lost) * above
        gain = np.where(trespassing.any(axis=1), 1, gain)
        return cls(lost, e.output[-1], gain, best, -rivals.max(axis=2), top(rivals))

    @property
    def holds(self) -> bool:
        return self.gain.max() <= WORTH_MOVING

    def moves(self) -> list[np.ndarray]:
        """Arrangements to try next, the most promising first."""
        if self.holds:
            return self._one_by_one(CLOSE_CALL - self.margin, self.runner_up)
        together = np.where(self.gain[:, None] > WORTH_MOVING, self.best, self.lost)
        return [together, *self._one_by_one(self.gain - WORTH_MOVING, self.best)]

    def _one_by_one(self, urge: np.ndarray, wanted: np.ndarray) -> list[np.ndarray]:
        number = np.arange(urge.size).reshape(urge.shape)[:, None]
        keenest = np.argsort(-urge, axis=None)[: (urge > 0).sum()]
        return [np.where(number == each, wanted, self.lost) for each in keenest]


@dataclass
class Search:
    tried: list[Verdict] = field(default_factory=list)
    waiting: list[np.ndarray] = field(default_factory=list)
    unsolved: list[np.ndarray] = field(default_factory=list)
    settled: bool = False
    splits: list[np.ndarray] = field(default_factory=list)  # arrangements with two plans
    share: float = 0  # of the split type, on its second plan
    before: tuple[float, float] | None = None  # the share before, and that plan's advantage then


def taking(e: Economy, lost: np.ndarray) -> Data:
    """The data that state these sides."""
    held = notched(e) * (e.all_taxable * e.chooses)[..., None] * (1 - lost)
    return {"loses_allowance": lost, "out_of_reach": held[..., None] * (e.sets["brackets"] == TOP)}


@sides.prepare
def first_sides(e: Economy) -> Data:
    """Start from what households would choose at the starting prices."""
    e.memory["search"] = Search()
    return taking(e, Verdict.of(e).best)


@sides.revise
def change_sides(e: Economy) -> Data | None:
    search = e.memory["search"]
    if search.settled:
        return None
    now = Verdict.of(e)
    if search.splits:
        return _balance(e, search, now)
    if now.holds and not e.time.steady:
        return None
    search.tried.append(now)
    found = any(each.holds for each in search.tried)
    search.waiting[:0] = now.moves()[:1] if found and not now.holds else now.moves()
    return _next_arrangement(e, search, now)


@sides.recover
def pass_over_these_sides(e: Economy) -> Data | None:
    """Held below the notch, a class may never earn what a refit asks of it."""
    search = e.memory["search"]
    search.unsolved.append(e.loses_allowance.copy())
    if not (e.calibrating and e.refit) or search.settled or len(search.unsolved) > MOST_UNSOLVED:
        return None
    if search.splits:
        return _next_split(e, search)
    if not search.tried:  # on the high side nobody is held
        return taking(e, np.ones_like(e.loses_allowance)) if len(search.unsolved) == 1 else None
    return _next_arrangement(e, search, None)


def _next_arrangement(e: Economy, search: Search, now: Verdict | None) -> Data | None:
    """One that is new; failing that the chosen equilibrium; failing that a split."""
    found = [each for each in search.tried if each.holds]
    seen = [*(each.lost for each in search.tried), *search.unsolved]
    while search.waiting and len(search.tried) < MOST_ROUNDS:
        lost = search.waiting.pop(0)
        if e.split != "none":
            lost[..., -1] = lost[..., TYPES.index(e.split)]
        if not any(np.array_equal(lost, each) for each in seen):
            return taking(e, lost)
    if found:
        search.settled, chosen = True, _selected(e, found)
        return None if chosen is now else taking(e, chosen.lost)
    search.waiting.clear()
    for each in sorted(search.tried, key=lambda each: each.gain.max()):
        if e.split != "none" and each.gain[0, -1] > WORTH_MOVING:
            search.waiting.append(
                np.concatenate([each.lost[..., :-1], each.best[..., -1:]], axis=2)
            )
    return _next_split(e, search)


def _selected(e: Economy, found: list[Verdict]) -> Verdict:
    chosen = {
        "firmest": max(found, key=lambda each: each.margin.min()),
        "lowest": min(found, key=lambda each: each.output),
        "highest": max(found, key=lambda each: each.output),
    }[e.select]
    if len(found) > 1:
        outputs = " and ".join(f"{x:.2f}" for x in sorted(each.output for each in found))
        differ = np.ptp([each.lost for each in found], axis=0).any(axis=(0, 1))
        e.note(
            f"Warning: the {e.stage} has {len(found)} equilibria, with outputs of {outputs}, which "
            f"differ in the side taken by {' and '.join(e.sets['types'][differ])}. This is the "
            f"{e.select} ({chosen.output:.2f}); `select` may be firmest, lowest or highest."
        )
    return chosen


def _next_split(e: Economy, search: Search) -> Data:
    """Halve the split type between the next two plans that it has wavered between."""
    while search.waiting and len(search.splits) < MOST_SPLITS:
        lost = search.waiting.pop(0)
        if not any(np.array_equal(lost, each) for each in search.splits):
            search.splits.append(lost)
            search.share, search.before = 0.5, None
            return taking(e, lost) | headcounts(e, search.share)
    raise _cycle(e, search.tried)


def _balance(e: Economy, search: Search, now: Verdict) -> Data | None:
    """Move the split type's share by the secant method until its two plans are as good."""
    share, pair = search.share, [TYPES.index(e.split), -1]
    advantage = now.gain[0, pair[0]] - now.gain[0, pair[1]]
    if abs(advantage) > WORTH_MOVING / 100:
        then, advantage_then = search.before or (share + 0.1, 0)  # the first step is just short
        new = share - advantage * (share - then) / (advantage - advantage_then)
        search.share, search.before = float(np.clip(new, 0, 1)), (share, advantage)
        if search.share != share:
            return headcounts(e, search.share)
    if now.holds:
        e.note(
            f"In the {e.stage}, type {e.split} is indifferent between two plans and splits: "
            f"{1 - share:.1%} follow {e.split} and {share:.1%} follow {e.split}b."
        )
        return None
    # The share has done all that it can, so it is for the other types to move.
    lost = now.moves()[0]
    lost[..., pair] = now.lost[..., pair]
    search.waiting.insert(0, lost)
    return _next_split(e, search)


def _cycle(e: Economy, tried: list[Verdict]) -> NotSolved:
    nearest = min(tried, key=lambda each: each.gain.max())
    j, k = np.unravel_index(nearest.gain.argmax(), nearest.gain.shape)
    kind = e.sets["types"][k][:2]
    who = kind if e.time.steady else f"{kind}, born {e.time.cohorts[j]},"
    ages = e.time.ages[nearest.best[j, :, k] != nearest.lost[j, :, k]]
    remedy = "Try a slightly different policy, or reading=keep."
    restless = np.sum([each.gain[0] > WORTH_MOVING for each in tried], axis=0) * e.weight
    others = [TYPES[n] for n in np.argsort(-restless[:6]) if restless[n] and TYPES[n] != e.split]
    if e.scenario.steady and others:
        options = " or ".join(f"split={name}" for name in others)
        remedy = f"Set {options} to let one type divide between two plans."
    return NotSolved(
        f"The sides of the means test cycle in the {e.stage}: none of the "
        f"{len(tried)} arrangements that households moved to is an equilibrium. "
        f"In the nearest, type {who} gains {100 * nearest.gain[j, k]:.2g}% of consumption by "
        f"crossing the top threshold at age {' and '.join(map(str, ages))}; once the whole type "
        f"has crossed, prices have moved and someone wants to cross again. {remedy}"
    )


@sides.check(("cohorts", "types"), arrays=True, advice="A household would rather change side.")
def best_side(e: Economy) -> np.ndarray:
    """Nobody gains by another plan, on any side of the means test, at the solved prices."""
    return Verdict.of(e).gain
