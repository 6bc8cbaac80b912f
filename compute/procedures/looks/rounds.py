"""Rounds that double, until one system is within δ of the best that meets the requirements.

docs/methods.md has the proof.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from compute.data.samples import Samples, Summary
from compute.diagnostics.second_opinion import second_opinion
from compute.numerics.estimated.bounds import Bounds
from compute.procedures.looks.engine import Looks
from compute.procedures.looks.required_bounds import widened
from compute.procedures.looks.requirements import FAILS, MEETS, Requirement
from compute.rules import esttb, paired, resampled
from compute.rules.problem import Problem
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import confidence

# Only so many of the best means are tried as the leader.
MOST_LEADERS = 20


def as_samples(rows: Floats) -> Samples:
    """Return matched samples from a row for each system. Each is named by its position."""
    k, n = rows.shape
    return Samples.of(tuple(map(str, range(k))), np.full(k, n), rows.ravel(), rows.T)


def bounds_of(samples: Summary, level: float, *, is_paired: bool = False) -> Bounds:
    """Return one-sided bounds at a level: exact ones for outputs of 0 and 1."""
    if samples.is_binary:
        return Bounds.exact(samples.mean, samples.n, level)
    problem = Problem.of(samples, False, False) if is_paired else None
    rows = (problem.pairs() * problem.units).T if problem else None
    return Bounds.normal(samples.mean, samples.sd, samples.n, level, rows)


@dataclass(frozen=True)
class Findings:
    """One round. Each array has an entry for each of its `systems`."""

    systems: Ints
    outputs: Sequence[Summary]
    """The objective, and then each requirement's output."""
    level: float
    """Of each one-sided bound."""
    objective: Bounds
    """Turned so that larger is better."""
    required: tuple[Bounds, ...]
    status: Ints
    is_out: Mask
    """Whether it fails a requirement, or is beaten by one that meets them."""
    is_doubted: Mask
    """Whether it is beaten only if outputs are normal, and so stays in the running."""
    notes: tuple[str, ...] = ()
    """Why that was not checked, if it was not."""
    leader: int | None = None
    """The position of the one that meets them and can be least far behind the best."""
    shortfall: float = np.inf
    """How far that is."""
    is_picked: bool = False


@dataclass(frozen=True)
class Rounds(Looks):
    """Round l uses 2ˡ⁻¹ times the `first` replications, and may err with α/(l(l + 1))."""

    first: int
    delta: float
    alpha: float
    minimize: bool = False
    is_paired: bool = False
    requirements: tuple[Requirement, ...] = ()
    baseline: int | None = None
    """A system that is never retired, since the others are measured against it."""

    def total(self, look: int) -> int:
        """Return the replications of each survivor in a round."""
        return self.first * 2 ** (look - 1)

    def share(self, look: int) -> float:
        """Return a round's error rate. These add up to α."""
        return self.alpha / (look * (look + 1))

    def is_over(self, alive: Mask, findings: Sequence[Findings]) -> bool:
        """Tell whether there is a pick, or no system that could be one."""
        return bool(findings) and (findings[-1].is_picked or bool(findings[-1].is_out.all()))

    def look(self, firsts: Sequence[Summary], alive: Mask, look: int) -> tuple[Mask, Findings]:
        """Retire those that are out, and pick the leader if it is close enough."""
        systems, share = np.flatnonzero(alive), self.share(look)
        found = self._with_leader(self.judge(firsts, systems, len(alive), share), share)
        return ~found.is_out | (systems == self.baseline), found

    def judge(
        self, outputs: Sequence[Summary], systems: Ints, k: int, alpha: float, *, check: bool = True
    ) -> Findings:
        """Judge some of k `systems`, losing the best that meets the requirements with chance α."""
        # The best system's own exact limit is one more bound that can fail.
        level = alpha / (k - 1 + len(self.requirements) + outputs[0].is_binary)
        objective = bounds_of(outputs[0], level, is_paired=self.is_paired and len(systems) > 1)
        objective = objective.turned(-1 if self.minimize else 1)
        required = tuple(widened(bounds_of(one, level), one, level) for one in outputs[1:])
        each = (one.status(its) for one, its in zip(self.requirements, required, strict=True))
        status = np.min([np.full(len(systems), MEETS), *each], axis=0)
        beaten = objective.beaten(np.flatnonzero(status == MEETS)) & (status != FAILS)
        doubted, notes = np.zeros(len(systems), bool), tuple[str, ...]()
        if check and beaten.any():
            doubted, notes = self._doubted(outputs[0], beaten | (status == MEETS), beaten, alpha)
        is_out = (status == FAILS) | (beaten & ~doubted)
        return Findings(
            systems, outputs, level, objective, required, status, is_out, doubted, notes
        )

    def _doubted(
        self, samples: Summary, among: Mask, beaten: Mask, alpha: float, handicap: float = 0.0
    ) -> tuple[Mask, tuple[str, ...]]:
        """Return the `beaten` that a check keeps, even with a `handicap`, and the check's notes."""
        found = np.zeros(len(among), bool)
        if samples.is_binary or samples.is_summary or not samples.sd[among].any():
            return found, ()
        if handicap or not among.all():
            shifts = handicap * beaten[among] * (1 if self.minimize else -1)
            each = [
                row for row, wanted in zip(samples.by_name().values(), among, strict=True) if wanted
            ]
            values, n = np.concatenate(each) + shifts.repeat(samples.n[among]), samples.n[among]
            pairs = samples.matched[:, among] + shifts if self.is_paired else None
            samples = Samples.of(tuple(map(str, range(len(n)))), n, values, pairs)
        rule, level = (paired if self.is_paired else esttb).RULE, max(alpha, resampled.LEAST_ALPHA)
        problem = Problem.of(samples, self.minimize, False)
        opinion = second_opinion(problem, rule, level, ~beaten[among])
        found[among] = np.isin(samples.names, opinion.doubted)
        return found, opinion.notes

    def _with_leader(self, found: Findings, alpha: float) -> Findings:
        running, x = np.flatnonzero(~found.is_out), found.objective.mean
        if not len(able := running[found.status[running] == MEETS]):
            return found
        able = able[np.argsort(-x[able], kind="stable")[:MOST_LEADERS]]
        behind = found.objective.shortfall(able, running).max(axis=1)
        # Of those close enough, the best mean.
        at = np.maximum(behind, self.delta).argmin()
        leader, is_picked = int(able[at]), bool(behind[at] <= self.delta)
        rivals, doubted = ~found.is_out & (np.arange(len(x)) != leader), found.is_doubted
        if is_picked and doubted.any():
            # The check must agree that no rival can be δ better.
            threats, _ = self._doubted(found.outputs[0], ~found.is_out, rivals, alpha, self.delta)
            is_picked, doubted = not threats.any(), doubted | threats
        return replace(
            found,
            is_doubted=doubted,
            leader=leader,
            shortfall=float(behind[at]),
            is_picked=is_picked,
        )

    def guarantee(self, found: Findings | None) -> str:
        """State what a round's result promises."""
        best = "the best system" + " of those that truly meet the requirements" * bool(
            self.requirements
        )
        claim = f"{best} is still in the running, in this round and in every other"
        if found and found.is_picked:
            claim = f"the pick is within {self.delta:g} of {best}"
            if self.requirements:
                claim = f"the pick truly meets the requirements, and is within {self.delta:g} of "
                claim += "the best system that does"
        elif found and found.is_out.all():
            claim = "no system truly meets the requirements"
        assumed = self.assumptions(found.outputs if found else ())
        return f"With probability at least {confidence(self.alpha)}, {claim}, if {assumed}."

    def assumptions(self, outputs: Sequence[Summary]) -> str:
        """Return what the bounds on some outputs rest on, as a clause to follow "if"."""
        if outputs and all(output.is_binary for output in outputs):
            return "the replications are independent; for outputs of 0 and 1 that is exact"
        if self.is_paired:
            what = "outputs" if self.requirements else "paired differences"
            return f"replications are independent of each other and {what} are normal"
        return esttb.RULE.wording.assumes
