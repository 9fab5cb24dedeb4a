"""What each plan runs, round by round. A round is chosen only once the analysis_table holds those before it."""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import geometric_mean

import numpy as np
import pandas as pd

from frag_os.campaign.outcomes.analysis_table import AnalysisTable, PlannedAnalysis, Round
from frag_os.campaign.plans.definitions import Budget, Cloud, FewStripes, Ida, Plan, Stripes
from frag_os.campaign.plans.hunt_and_fill import next_level
from frag_os.campaign.plans.levels import GRID, further_levels
from frag_os.core.units import significant
from frag_os.fragility import Fragility, next_analyses
from frag_os.fragility.fits.counting import Policy, collapses, failures, known_rows
from frag_os.fragility.fits.few_stripes import next_stripe
from frag_os.motions import CodeSpectrum

#: The levels about the limit states of the ESDoF, which are found only if they are asked for.
Pilot = Callable[[], list[float]]
ROUNDS, EXTENDING_ROUNDS = 3, 12
ENOUGH, ENOUGH_EXTENDED = 0.7, 0.9  # the share that fails at the highest stripe
HUNTS = 10  # steps to the pilot's highest level, which the hunt then passes in its fifth run
BUDGET_ROUNDS = 5


def rounds(plan: Plan, analysis_table: AnalysisTable, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    match plan:
        case Stripes():
            return _stripes(plan, analysis_table, pilot, policy)
        case Cloud():
            return iter([[_cloud(plan, analysis_table)] * len(analysis_table.models)])
        case Ida():
            return _ida(plan, analysis_table, pilot, policy)
        case FewStripes():
            return _few_stripes(plan, analysis_table, pilot, policy)


def budget_rounds(plan: Budget, analysis_table: AnalysisTable, oscillator: Fragility) -> Iterator[Round]:
    places = {record.name: n for n, record in enumerate(analysis_table.record_scaling.records)}
    levels = plan.levels or GRID.tolist()
    for share in np.array_split(range(plan.analyses), BUDGET_ROUNDS):
        if chosen := next_analyses(oscillator, *analysis_table.tables(), len(share), levels, oscillator.seed):
            yield [[analysis_table.at(places[name], level) for name, level in chosen]]


def _at_levels(analysis_table: AnalysisTable, levels: Sequence[float]) -> Round:
    """The same for all models, so that their results can be pooled.

    Of a set that differs from stripe to stripe, a new level takes the records of the nearest (Suzuki's CS-scaled).
    """
    records, runs = analysis_table.record_scaling.records, []
    for level in levels:
        nearest = min(records.levels, key=lambda own: abs(math.log(own / level)) - 1e-6 * own, default=None)
        runs += [analysis_table.at(n, level) for n, record in enumerate(records) if record.level == nearest]
    return [runs] * len(analysis_table.models)


def _stripes(plan: Stripes, analysis_table: AnalysisTable, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    given = plan.levels or analysis_table.record_scaling.records.levels
    yield _at_levels(analysis_table, given or pilot())
    refinements = 0
    for _ in range(EXTENDING_ROUNDS if plan.extend else 0 if given else ROUNDS):
        outer: set[float] = set()
        inner: set[float] = set()
        for number, model in enumerate(analysis_table.models):
            analyses, ratios = analysis_table.tables(number)
            for name in ratios.columns.difference(model.already_reached):
                rows, ratio = known_rows(analyses, ratios[name].to_numpy(), policy)
                if rows.empty:  # more levels would not finish either
                    continue
                failed = failures(rows, ratio, policy)
                found = further_levels(rows.im.to_numpy(), failed, ENOUGH_EXTENDED if plan.extend else ENOUGH)
                outer, inner = outer | found[0], inner | found[1] if refinements < ROUNDS else inner
        if not outer | inner:
            return
        refinements += bool(inner)
        yield _at_levels(analysis_table, sorted(outer | inner))


def _cloud(plan: Cloud, analysis_table: AnalysisTable) -> list[PlannedAnalysis]:
    record_scaling = analysis_table.record_scaling
    scaled = set(np.argsort(-record_scaling.intensities, kind="stable")[: plan.strongest].tolist())
    return [
        PlannedAnalysis(n, scale, float(scale**record_scaling.im.power * own))
        for n, own in enumerate(record_scaling.intensities)
        for scale in (plan.scales if n in scaled else [1.0])
    ]


def _ida(plan: Ida, analysis_table: AnalysisTable, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    first, step = plan.first or pilot()[0] / 2, plan.step or pilot()[-1] / HUNTS
    yield _at_levels(analysis_table, [significant(first, 4)])
    for _ in range(plan.runs - 1):
        wanted: list[list[PlannedAnalysis]] = []
        for number, model in enumerate(analysis_table.models):
            analyses, ratios = analysis_table.tables(number)
            im, is_collapsed = analyses.im.to_numpy(), collapses(analyses, policy)
            demands, rows = ratios.drop(columns=list(model.already_reached)).to_numpy(), analyses.groupby("record")
            wanted.append([])
            for n, own in enumerate(rows.indices[record.name] for record in analysis_table.record_scaling.records):
                if (level := next_level(im[own], is_collapsed[own], demands[own], first, step)) not in im[own]:
                    wanted[-1].append(analysis_table.at(n, level))
        if not any(wanted):
            return
        yield wanted


def _few_stripes(plan: FewStripes, analysis_table: AnalysisTable, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    if isinstance(plan.first, CodeSpectrum):
        first = analysis_table.record_scaling.im.of_spectrum(plan.first)
    else:  # the stripes reach twice the first, so it is put below the middle of the states
        first = plan.first or geometric_mean([pilot()[0], pilot()[-1]]) / math.sqrt(2)
    levels = [significant(first, 4)]
    yield _at_levels(analysis_table, levels)
    for _ in range(2):
        analyses = pd.concat(analysis_table.tables(number)[0] for number in range(len(analysis_table.models)))
        shares = [float(collapses(analyses[analyses.im == level], policy).mean()) for level in levels]
        levels.append(significant(next_stripe(levels, shares), 8))
        yield _at_levels(analysis_table, levels[-1:])
