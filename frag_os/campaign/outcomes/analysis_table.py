"""The analyses of a campaign so far, as tables."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from frag_os.campaign.outcomes import tabulate
from frag_os.campaign.plans.scaling import RecordScaling
from frag_os.campaign.running.analysis_model import AnalysisModel
from frag_os.campaign.running.runner import Batch, Runner
from frag_os.campaign.running.status import store_plan
from frag_os.core.limits import CAMPAIGN_ANALYSES
from frag_os.core.notices import Notice
from frag_os.structure import Responses


class PlannedAnalysis(NamedTuple):
    record: int  # its place in the set
    scale: float
    im: float


#: What to run next, for each model.
Round = Sequence[Sequence[PlannedAnalysis]]


class AnalysisTable:
    """Its models run together, round by round, so that every core has work."""

    def __init__(
        self, models: Sequence[AnalysisModel], record_scaling: RecordScaling, runner: Runner, name: str | None = None
    ) -> None:
        """With a `name`, each round is noted in the store for `status`."""
        self.models, self.record_scaling, self.runner, self._name = models, record_scaling, runner, name
        self.runs: list[list[PlannedAnalysis]] = [[] for _ in models]
        self._pieces: list[list[tuple[pd.DataFrame, pd.DataFrame]]] = [[] for _ in models]
        self._watched: list[list[Responses]] = [[] for _ in models]

    def at(self, record: int, level: float) -> PlannedAnalysis:
        return PlannedAnalysis(record, self.record_scaling.scale(record, level), float(level))

    def batches(self, model: AnalysisModel, runs: Sequence[PlannedAnalysis]) -> list[Batch]:
        """Record by record, and within each, case by case."""
        scales = defaultdict(list)
        for run in sorted(runs):
            scales[run.record].append(run.scale)
        return [
            Batch(case, own) for n, own in scales.items() for case in model.analyses(self.record_scaling.records[n])
        ]

    def run(self, wanted: Round, title: str = "") -> None:
        for runs, new in zip(self.runs, wanted, strict=True):
            runs += new
        CAMPAIGN_ANALYSES.check(sum(map(len, self.runs)))
        first = self.models[0]
        if self._name:
            plans = [(model, self.batches(model, runs)) for model, runs in zip(self.models, self.runs, strict=True)]
            store_plan(self.runner, f"{first.name} {self._name}", plans)
        batches = [self.batches(model, runs) for model, runs in zip(self.models, wanted, strict=True)]
        finished = iter(
            self.runner.time_histories(first.engine, [b for own in batches for b in own], first.name + title)
        )
        for number, model in enumerate(self.models):
            if own := list(islice(finished, len(batches[number]))):
                by_case = [own[case :: len(model.cases)] for case in range(len(model.cases))]
                computed = np.any([np.concatenate([batch.computed for batch in case]) for case in by_case], axis=0)
                responses = [Responses.joined([batch.responses for batch in case]) for case in by_case]
                analyses, ratios = self._tabulated(model, sorted(wanted[number]), responses)
                self._pieces[number].append((analyses.assign(computed=computed), ratios))
                self._watched[number] += responses[:1] if model.cautions else []

    def tables(self, number: int = 0) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A model's analyses and their demand/capacity ratios, by rising intensity."""
        if not self._pieces[number]:
            return pd.DataFrame(columns=["record", "im", "outcome"]), pd.DataFrame()
        analyses, ratios = (pd.concat(tables, ignore_index=True) for tables in zip(*self._pieces[number], strict=True))
        order = analyses.im.argsort(kind="stable")
        return analyses.iloc[order].reset_index(drop=True), ratios.iloc[order].reset_index(drop=True)

    def raised(self, number: int) -> list[Notice]:
        """A model's cautions that its time histories have met."""
        watched = self._watched[number]
        return self.models[number].raised([Responses.joined(watched)]) if watched else []

    def _tabulated(
        self, model: AnalysisModel, runs: Sequence[PlannedAnalysis], responses: Sequence[Responses]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        rows = [(r.name, r.group, run.im, run.scale) for run in runs for r in [self.record_scaling.records[run.record]]]
        analyses = pd.DataFrame(rows, columns=["record", "group", "im", "scale"])
        verdicts = tabulate.verdicts(model, responses)
        governs = pd.DataFrame({f"governs_{name}": verdict.governs for name, verdict in verdicts.items()})
        ratios = pd.DataFrame({name: verdict.ratio for name, verdict in verdicts.items()})
        return analyses.join(tabulate.measures(model, responses)).join(governs), ratios
