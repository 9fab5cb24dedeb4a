"""What each plan runs, round by round. A round is chosen only once the ledger holds those before it."""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import geometric_mean

import numpy as np
import pandas as pd

from frag_os.campaign.outcomes.ledger import Ledger, Round, Run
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


def rounds(plan: Plan, ledger: Ledger, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    match plan:
        case Stripes():
            return _stripes(plan, ledger, pilot, policy)
        case Cloud():
            return iter([[_cloud(plan, ledger)] * len(ledger.subjects)])
        case Ida():
            return _ida(plan, ledger, pilot, policy)
        case FewStripes():
            return _few_stripes(plan, ledger, pilot, policy)


def spending(plan: Budget, ledger: Ledger, oscillator: Fragility) -> Iterator[Round]:
    places = {record.name: n for n, record in enumerate(ledger.motions.records)}
    levels = plan.levels or GRID.tolist()
    for share in np.array_split(range(plan.analyses), BUDGET_ROUNDS):
        if chosen := next_analyses(oscillator, *ledger.tables(), len(share), levels, oscillator.seed):
            yield [[ledger.at(places[name], level) for name, level in chosen]]


def _at_levels(ledger: Ledger, levels: Sequence[float]) -> Round:
    """The same for all subjects, so that their results can be pooled.

    Of a set that differs from stripe to stripe, a new level takes the records of the nearest (Suzuki's CS-scaled).
    """
    records, runs = ledger.motions.records, []
    for level in levels:
        nearest = min(records.levels, key=lambda own: abs(math.log(own / level)) - 1e-6 * own, default=None)
        runs += [ledger.at(n, level) for n, record in enumerate(records) if record.level == nearest]
    return [runs] * len(ledger.subjects)


def _stripes(plan: Stripes, ledger: Ledger, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    given = plan.levels or ledger.motions.records.levels
    yield _at_levels(ledger, given or pilot())
    refinements = 0
    for _ in range(EXTENDING_ROUNDS if plan.extend else 0 if given else ROUNDS):
        outer: set[float] = set()
        inner: set[float] = set()
        for number, subject in enumerate(ledger.subjects):
            analyses, ratios = ledger.tables(number)
            for name in ratios.columns.difference(subject.already_reached):
                rows, ratio = known_rows(analyses, ratios[name].to_numpy(), policy)
                if rows.empty:  # more levels would not finish either
                    continue
                failed = failures(rows, ratio, policy)
                found = further_levels(rows.im.to_numpy(), failed, ENOUGH_EXTENDED if plan.extend else ENOUGH)
                outer, inner = outer | found[0], inner | found[1] if refinements < ROUNDS else inner
        if not outer | inner:
            return
        refinements += bool(inner)
        yield _at_levels(ledger, sorted(outer | inner))


def _cloud(plan: Cloud, ledger: Ledger) -> list[Run]:
    motions = ledger.motions
    scaled = set(np.argsort(-motions.intensities, kind="stable")[: plan.strongest].tolist())
    return [
        Run(n, scale, float(scale**motions.im.power * own))
        for n, own in enumerate(motions.intensities)
        for scale in (plan.scales if n in scaled else [1.0])
    ]


def _ida(plan: Ida, ledger: Ledger, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    first, step = plan.first or pilot()[0] / 2, plan.step or pilot()[-1] / HUNTS
    yield _at_levels(ledger, [significant(first, 4)])
    for _ in range(plan.runs - 1):
        wanted: list[list[Run]] = []
        for number, subject in enumerate(ledger.subjects):
            analyses, ratios = ledger.tables(number)
            im, fallen = analyses.im.to_numpy(), collapses(analyses, policy)
            demands, rows = ratios.drop(columns=list(subject.already_reached)).to_numpy(), analyses.groupby("record")
            wanted.append([])
            for n, own in enumerate(rows.indices[record.name] for record in ledger.motions.records):
                if (level := next_level(im[own], fallen[own], demands[own], first, step)) not in im[own]:
                    wanted[-1].append(ledger.at(n, level))
        if not any(wanted):
            return
        yield wanted


def _few_stripes(plan: FewStripes, ledger: Ledger, pilot: Pilot, policy: Policy) -> Iterator[Round]:
    if isinstance(plan.first, CodeSpectrum):
        first = ledger.motions.im.of_spectrum(plan.first)
    else:  # the stripes reach twice the first, so it is put below the middle of the states
        first = plan.first or geometric_mean([pilot()[0], pilot()[-1]]) / math.sqrt(2)
    levels = [significant(first, 4)]
    yield _at_levels(ledger, levels)
    for _ in range(2):
        analyses = pd.concat(ledger.tables(number)[0] for number in range(len(ledger.subjects)))
        shares = [float(collapses(analyses[analyses.im == level], policy).mean()) for level in levels]
        levels.append(significant(next_stripe(levels, shares), 8))
        yield _at_levels(ledger, levels[-1:])
