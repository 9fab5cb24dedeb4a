"""The study of a building's variants."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from frag_os.buildings import Building
from frag_os.buildings.variants import Variants
from frag_os.campaign.assessment.capacity import Model
from frag_os.campaign.plans.definitions import Plan
from frag_os.campaign.running.history import History
from frag_os.core.announcements import note
from frag_os.core.arguments import accepted
from frag_os.core.errors import InputError, require_choice
from frag_os.core.public import public
from frag_os.core.units import Direction
from frag_os.engines import EngineName
from frag_os.fragility import Fragility
from frag_os.fragility.results.pooling import POOLED, VariantFragility, pool
from frag_os.report.figure_files import FigureFormat
from frag_os.report.findings import Findings, VariantFindings
from frag_os.report.page.writing import write_report
from frag_os.study.base import StudyBase


class VariantStudy(StudyBase[Variants | Mapping[str, Building]]):
    """Variants, or any buildings by name, in one campaign: one store, one intensity measure, the same levels."""

    def _buildings(self) -> Mapping[str, Building]:
        given = accepted("VariantStudy", "building", self.building, Variants | Mapping[str, Building])
        buildings: Mapping[str, Building] = given.buildings if isinstance(given, Variants) else given
        if not buildings:
            raise InputError("a VariantStudy takes variants, or a dictionary of buildings by name. Give one of these.")
        if POOLED in buildings:
            raise InputError(f"{POOLED!r} is the name of the curves of all the variants. Give this one another.")
        if len({tuple(state.name for state in building.limit_states) for building in buildings.values()}) > 1:
            raise InputError(
                "the variants have limit states of different names. Give them the same, or study them apart."
            )
        if len({building.structure.is_oscillator for building in buildings.values()}) > 1:
            raise InputError("some variants are oscillators and some are not. Study them apart.")
        return buildings

    @public
    def fragility(
        self, plan: Plan | None = None, *, on: Model = "mdof", engine: EngineName | None = None
    ) -> VariantFragility:
        """Each variant's curves, and the curves of all their analyses pooled."""
        result = self._gathered(self._run(plan, on, engine))
        self._summaries.pop((result.pooled.method, result.pooled.model), None)  # to keep the order of the runs
        self._summaries[result.pooled.method, result.pooled.model] = result
        self._folder.keep(self._identity, self.findings)
        return result

    @public
    def replay(
        self,
        variant: str,
        record: str | int,
        *,
        level: float | None = None,
        scale: float | None = None,
        on: Model = "mdof",
        direction: Direction | None = None,
    ) -> History:
        """One analysis again, with every step, as in a `Study`."""
        require_choice("the variant", variant, self._assessments)
        return self._replay(self._assessments[variant].analysis_model(on), record, level, scale, direction)

    @public
    def report(self, variant: str | None = None, *, figures: FigureFormat | None = None) -> Path:
        """Write report.html and the CSV tables of all the variants or, in a folder of its own, of one.

        Args:
            figures: svg, pdf or png, to have each figure as a file too.
        """
        if variant is None:
            note(self.findings.notices)
            return self._folder.report(self._identity, self.findings, figures)
        require_choice("the variant", variant, self._assessments)
        number = list(self._assessments).index(variant)
        findings = replace(Findings.of(self._assessments[variant], self._motions), hazard=self.hazard)
        results = (each[number] for each in self._results.values())
        findings = findings.with_results(results)
        note(findings.notices)
        return write_report(findings, self.out / f"variant-{number + 1}", figures=figures)

    def _gathered(self, results: list[Fragility]) -> VariantFragility:
        each = dict(zip(self._assessments, results, strict=True))
        parameters = pd.DataFrame({"variant": list(each)})
        if isinstance(self.building, Variants):
            parameters = self.building.parameters.reset_index()
        return VariantFragility(parameters, each, pool(each))

    @cached_property
    def _summaries(self) -> dict[tuple[str, str], VariantFragility]:
        return {}

    @property
    def findings(self) -> VariantFindings:
        buildings = [each.building for each in self._assessments.values()]
        return VariantFindings.of(buildings, self.records.name, self._summaries.values(), self.hazard)
