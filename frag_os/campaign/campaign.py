"""A model, or each of its variants, under one set of records."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from frag_os.campaign.outcomes.analysis_table import AnalysisTable, Round
from frag_os.campaign.outcomes.cross_check import check_time, cross_check, disagreements
from frag_os.campaign.plans.definitions import Budget, Cloud, FewStripes, Ida, Plan, Stripes
from frag_os.campaign.plans.levels import GRID, fine_levels, first_levels
from frag_os.campaign.plans.scaling import RecordScaling
from frag_os.campaign.rounds import Pilot, budget_rounds, rounds
from frag_os.campaign.running.analysis_model import AnalysisModel
from frag_os.campaign.running.cost import Cost, estimate_cost
from frag_os.campaign.running.runner import Runner
from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.core.units import Mask
from frag_os.engines.execution.local import engine_version
from frag_os.fragility import Fragility, correct, fit_analyses
from frag_os.fragility.fits.counting import Policy
from frag_os.fragility.fits.limit_states import Fit

GRAVITY_FLOOR = 0.2


def pilot_levels(
    oscillators: Sequence[AnalysisModel], record_scaling: RecordScaling, jobs: int | None = None
) -> list[float]:
    """Levels from running each ESDoF at every level of the grid, which takes about a second."""
    failed: dict[str, list[Mask]] = {}
    for model in oscillators:
        _, ratios = _swept(model, record_scaling, GRID.tolist(), jobs).tables()
        for name in ratios.columns.difference(model.already_reached):
            failed.setdefault(name, []).append((ratios[name].to_numpy() >= 1).reshape(len(GRID), -1).T)
    return first_levels([np.vstack(state) for state in failed.values()])


def records_for_plan(record_scaling: RecordScaling, plan: Plan | Budget) -> RecordScaling:
    """The records that a plan runs."""
    if isinstance(plan, Stripes | Cloud) and plan.fit != "ida":
        return record_scaling.for_plan(plan)
    if record_scaling.records.levels:
        raise InputError(
            f"{record_scaling.records.name}: its records are chosen stripe by stripe, but this method follows each "
            "record through many levels. Run stripes, or give one set."
        )
    return (
        replace(record_scaling, records=record_scaling.records.first(plan.records))
        if isinstance(plan, FewStripes)
        else record_scaling
    )


@dataclass(frozen=True)
class Campaign:
    models: Sequence[AnalysisModel]
    record_scaling: RecordScaling  # as `records_for_plan` gives them
    plan: Plan | Budget
    runner: Runner
    pilot: Pilot
    policy: Policy
    seed: int
    oscillator: AnalysisModel | None = None  # that a budget corrects
    checked: bool = True  # on OpenSees, if it is compiled

    def run(self) -> list[Fragility]:
        self.runner.last_words.clear()
        analysis_table, plan = AnalysisTable(self.models, self.record_scaling, self.runner, self.plan.layout), self.plan
        if isinstance(plan, Budget):
            quick = self._quick()
            self._follow(analysis_table, budget_rounds(plan, analysis_table, quick))
            results = [correct(quick, *analysis_table.tables())]
        else:
            self._follow(analysis_table, rounds(plan, analysis_table, self.pilot, self.policy))
            results = [self._fitted(analysis_table, number, plan.fit) for number in range(len(self.models))]
        tables = [(model, result.analyses) for model, result in zip(self.models, results, strict=True)]
        if self.checked and len(checked := cross_check(tables, self.record_scaling.records, self.runner)):
            results = [replace(result, cross_check=checked) for result in results]
        return [self._described(result, analysis_table, number) for number, result in enumerate(results)]

    def cost(self) -> Cost:
        """A plan that looks at its results is followed as far as the store reaches, and costed from the next round."""
        analysis_table, plan = AnalysisTable(self.models, self.record_scaling, self.runner), self.plan
        if isinstance(plan, Budget):
            wanted, total = budget_rounds(plan, analysis_table, self._quick()), plan.analyses
        else:
            each = plan.runs if isinstance(plan, Ida) else 3 if isinstance(plan, FewStripes) else 0
            wanted = rounds(plan, analysis_table, self.pilot, self.policy)
            total = each * len(self.record_scaling.records) * len(self.models)
        done, notices = 0, tuple(dict.fromkeys(n for model in self.models for n in self._known(model)))
        for runs in wanted:
            own = [(s, analysis_table.batches(s, some)) for s, some in zip(self.models, runs, strict=True) if some]
            cost = sum((estimate_cost(model, batches, self.runner) for model, batches in own), Cost(0, 0, 0.0))
            if left := cost.analyses - cost.stored:
                total, stored = max(total, done + cost.analyses), done + cost.stored
                checking = check_time(*own[0], self.runner) if self.checked else 0.0
                return Cost(total, stored, cost.seconds * (total - stored) / left + checking, notices)
            analysis_table.run(runs)
            done += cost.analyses
        return Cost(done, done, 0.0, notices)

    def _follow(self, analysis_table: AnalysisTable, wanted: Iterator[Round]) -> None:
        for number, runs in enumerate(wanted, 1):
            analysis_table.run(runs, f", round {number}" * (number > 1))

    def _quick(self) -> Fragility:
        """The oscillator under every record, at levels close enough to give each one's capacity."""
        assert self.oscillator
        if len(self.oscillator.already_reached) == len(self.oscillator.limit_states):
            raise InputError("every limit state is reached before any shaking, so there is nothing to correct.")
        analysis_table = _swept(self.oscillator, self.record_scaling, fine_levels(self.pilot()), self.runner.jobs)
        return replace(self._fitted(analysis_table, 0, "stripes"), model=self.oscillator.name)

    def _fitted(self, analysis_table: AnalysisTable, number: int, fit: Fit) -> Fragility:
        layout = "stripes" if isinstance(self.plan, Budget) else self.plan.layout
        reached = analysis_table.models[number].already_reached
        return fit_analyses(
            *analysis_table.tables(number),
            fit,
            plan=layout,
            unfinished=self.policy,
            already_reached=reached,
            seed=self.seed,
        )

    def _described(self, result: Fragility, analysis_table: AnalysisTable, number: int) -> Fragility:
        model, record_scaling, computed = self.models[number], self.record_scaling, int(result.analyses.computed.sum())
        notices = self._known(model)
        overscaled = record_scaling.scaling_notices(result.analyses.record.tolist(), result.analyses.scale.tolist())
        notices += [notice.about(model.name) for notice in overscaled]
        notices += [*analysis_table.raised(number), *self._notices(result, model)]
        return replace(
            result,
            analyses=result.analyses.drop(columns="computed"),
            model=result.model if isinstance(self.plan, Budget) else model.name,
            engine=engine_version(model.engine),
            im=record_scaling.label,
            unit=record_scaling.im.unit,
            computed=computed,
            reused=len(result.analyses) - computed,
            model_notices=tuple(notices),
            failing_storeys=model.failing_storeys,
        )

    def _known(self, model: AnalysisModel) -> list[Notice]:
        """Before any time history."""
        records = self.record_scaling.records
        return [*model.notices, *records.notices, *(notice for record in records for notice in record.notices)]

    def _notices(self, result: Fragility, model: AnalysisModel) -> Iterator[Notice]:
        for name, ratio in model.at_rest.items():
            if result[name].regression and GRAVITY_FLOOR < ratio < 1:
                message = f"it is at {ratio:.2f} of its capacity before any shaking, which bends the regression."
                yield Notice("gravity_floor", f"{model.name}: {name}: {message} Prefer stripes.")
        for state in model.cases[0].limit_states:
            if state.rule.levels_off and (result[state.name].regression or isinstance(self.plan, Budget | FewStripes)):
                message = "a shear levels off once hinges yield, so this fit of its ratio can be far off, either way."
                cure = "Use stripes, or put the rule in a PushoverDrift."
                yield Notice("demand_levels_off", f"{model.name}: {state.name}: {message} {cure}")
        if result.outcomes["crashed"] and (words := next(filter(None, self.runner.last_words), None)):
            yield Notice("unfinished", f"{model.name}: the last output of an analysis that crashed was: {words}")
        if result.cross_check is not None:
            yield from disagreements(result.cross_check)


def _swept(
    oscillator: AnalysisModel, record_scaling: RecordScaling, levels: Sequence[float], jobs: int | None
) -> AnalysisTable:
    """Not stored: it is quicker to run again than to read."""
    analysis_table = AnalysisTable([oscillator], record_scaling, Runner(jobs=jobs))
    analysis_table.run([[analysis_table.at(n, level) for n in range(len(record_scaling.records)) for level in levels]])
    return analysis_table
