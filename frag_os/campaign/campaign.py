"""A subject, or each of its variants, under one set of records."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from frag_os.campaign.outcomes.cross_check import check_time, cross_check, disagreements
from frag_os.campaign.outcomes.ledger import Ledger, Round
from frag_os.campaign.plans.definitions import Budget, Cloud, FewStripes, Ida, Plan, Stripes
from frag_os.campaign.plans.levels import GRID, fine_levels, first_levels
from frag_os.campaign.plans.motions import Motions
from frag_os.campaign.rounds import Pilot, rounds, spending
from frag_os.campaign.running.cost import Cost, estimate
from frag_os.campaign.running.runner import Runner
from frag_os.campaign.running.subject import Subject
from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.core.units import Mask
from frag_os.engines.execution.local import engine_version
from frag_os.fragility import Fragility, correct, fit_analyses
from frag_os.fragility.fits.counting import Policy
from frag_os.fragility.fits.limit_states import Fit

GRAVITY_FLOOR = 0.2


def pilot_levels(oscillators: Sequence[Subject], motions: Motions, jobs: int | None = None) -> list[float]:
    """Levels from running each ESDoF at every level of the grid, which takes about a second."""
    failed: dict[str, list[Mask]] = {}
    for subject in oscillators:
        _, ratios = _swept(subject, motions, GRID.tolist(), jobs).tables()
        for name in ratios.columns.difference(subject.already_reached):
            failed.setdefault(name, []).append((ratios[name].to_numpy() >= 1).reshape(len(GRID), -1).T)
    return first_levels([np.vstack(state) for state in failed.values()])


def serving(motions: Motions, plan: Plan | Budget) -> Motions:
    """The records that a plan runs."""
    if isinstance(plan, Stripes | Cloud) and plan.fit != "ida":
        return motions.serving(plan)
    if motions.records.levels:
        raise InputError(
            f"{motions.records.name}: its records are chosen stripe by stripe, but this method follows each record "
            "through many levels. Run stripes, or give one set."
        )
    return replace(motions, records=motions.records.first(plan.records)) if isinstance(plan, FewStripes) else motions


@dataclass(frozen=True)
class Campaign:
    subjects: Sequence[Subject]
    motions: Motions  # as `serving` gives them
    plan: Plan | Budget
    runner: Runner
    pilot: Pilot
    policy: Policy
    seed: int
    oscillator: Subject | None = None  # that a budget corrects
    checked: bool = True  # on OpenSees, if it is compiled

    def run(self) -> list[Fragility]:
        self.runner.last_words.clear()
        ledger, plan = Ledger(self.subjects, self.motions, self.runner, self.plan.layout), self.plan
        if isinstance(plan, Budget):
            quick = self._quick()
            self._follow(ledger, spending(plan, ledger, quick))
            results = [correct(quick, *ledger.tables())]
        else:
            self._follow(ledger, rounds(plan, ledger, self.pilot, self.policy))
            results = [self._fitted(ledger, number, plan.fit) for number in range(len(self.subjects))]
        tables = [(subject, result.analyses) for subject, result in zip(self.subjects, results, strict=True)]
        if self.checked and len(checked := cross_check(tables, self.motions.records, self.runner)):
            results = [replace(result, cross_check=checked) for result in results]
        return [self._described(result, ledger, number) for number, result in enumerate(results)]

    def cost(self) -> Cost:
        """A plan that looks at its results is followed as far as the store reaches, and costed from the next round."""
        ledger, plan = Ledger(self.subjects, self.motions, self.runner), self.plan
        if isinstance(plan, Budget):
            wanted, total = spending(plan, ledger, self._quick()), plan.analyses
        else:
            each = plan.runs if isinstance(plan, Ida) else 3 if isinstance(plan, FewStripes) else 0
            wanted = rounds(plan, ledger, self.pilot, self.policy)
            total = each * len(self.motions.records) * len(self.subjects)
        done, notices = 0, tuple(dict.fromkeys(n for subject in self.subjects for n in self._known(subject)))
        for runs in wanted:
            own = [(s, ledger.batches(s, some)) for s, some in zip(self.subjects, runs, strict=True) if some]
            cost = sum((estimate(subject, batches, self.runner) for subject, batches in own), Cost(0, 0, 0.0))
            if left := cost.analyses - cost.stored:
                total, stored = max(total, done + cost.analyses), done + cost.stored
                checking = check_time(*own[0], self.runner) if self.checked else 0.0
                return Cost(total, stored, cost.seconds * (total - stored) / left + checking, notices)
            ledger.run(runs)
            done += cost.analyses
        return Cost(done, done, 0.0, notices)

    def _follow(self, ledger: Ledger, wanted: Iterator[Round]) -> None:
        for number, runs in enumerate(wanted, 1):
            ledger.run(runs, f", round {number}" * (number > 1))

    def _quick(self) -> Fragility:
        """The oscillator under every record, at levels close enough to give each one's capacity."""
        assert self.oscillator
        if len(self.oscillator.already_reached) == len(self.oscillator.limit_states):
            raise InputError("every limit state is reached before any shaking, so there is nothing to correct.")
        ledger = _swept(self.oscillator, self.motions, fine_levels(self.pilot()), self.runner.jobs)
        return replace(self._fitted(ledger, 0, "stripes"), model=self.oscillator.name)

    def _fitted(self, ledger: Ledger, number: int, fit: Fit) -> Fragility:
        layout = "stripes" if isinstance(self.plan, Budget) else self.plan.layout
        reached = ledger.subjects[number].already_reached
        return fit_analyses(
            *ledger.tables(number), fit, plan=layout, unfinished=self.policy, already_reached=reached, seed=self.seed
        )

    def _described(self, result: Fragility, ledger: Ledger, number: int) -> Fragility:
        subject, motions, computed = self.subjects[number], self.motions, int(result.analyses.computed.sum())
        notices = self._known(subject)
        overscaled = motions.overscaled(result.analyses.record.tolist(), result.analyses.scale.tolist())
        notices += [notice.about(subject.name) for notice in overscaled]
        notices += [*ledger.raised(number), *self._doubts(result, subject)]
        return replace(
            result,
            analyses=result.analyses.drop(columns="computed"),
            model=result.model if isinstance(self.plan, Budget) else subject.name,
            engine=engine_version(subject.engine),
            im=motions.label,
            unit=motions.im.unit,
            computed=computed,
            reused=len(result.analyses) - computed,
            model_notices=tuple(notices),
            failing_storeys=subject.failing_storeys,
        )

    def _known(self, subject: Subject) -> list[Notice]:
        """Before any time history."""
        records = self.motions.records
        return [*subject.notices, *records.notices, *(notice for record in records for notice in record.notices)]

    def _doubts(self, result: Fragility, subject: Subject) -> Iterator[Notice]:
        for name, ratio in subject.at_rest.items():
            if result[name].regression and GRAVITY_FLOOR < ratio < 1:
                message = f"it is at {ratio:.2f} of its capacity before any shaking, which bends the regression."
                yield Notice("gravity_floor", f"{subject.name}: {name}: {message} Prefer stripes.")
        for state in subject.cases[0].limit_states:
            if state.rule.levels_off and (result[state.name].regression or isinstance(self.plan, Budget | FewStripes)):
                message = "a shear levels off once hinges yield, so this fit of its ratio can be far off, either way."
                cure = "Use stripes, or put the rule in a PushoverDrift."
                yield Notice("demand_levels_off", f"{subject.name}: {state.name}: {message} {cure}")
        if result.outcomes["crashed"] and (words := next(filter(None, self.runner.last_words), None)):
            yield Notice("unfinished", f"{subject.name}: the last output of an analysis that crashed was: {words}")
        if result.cross_check is not None:
            yield from disagreements(result.cross_check)


def _swept(oscillator: Subject, motions: Motions, levels: Sequence[float], jobs: int | None) -> Ledger:
    """Not stored: it is quicker to run again than to read."""
    ledger = Ledger([oscillator], motions, Runner(jobs=jobs))
    ledger.run([[ledger.at(n, level) for n in range(len(motions.records)) for level in levels]])
    return ledger
