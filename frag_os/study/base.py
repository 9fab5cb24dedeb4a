"""What a study of one building and a study of many share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Generic, TypeVar, get_args

import pandas as pd

from frag_os.buildings import Building
from frag_os.campaign.assessment.capacity import Assessment, Model, run_statics_together
from frag_os.campaign.campaign import Campaign, pilot_levels, records_for_plan
from frag_os.campaign.outcomes.efficiency import USUAL, efficiency
from frag_os.campaign.plans.definitions import Budget, Cloud, FewStripes, Ida, Plan, Stripes
from frag_os.campaign.plans.scaling import MAX_SCALE, RecordScaling
from frag_os.campaign.running.analysis_model import AnalysisModel, require_components
from frag_os.campaign.running.cost import Cost
from frag_os.campaign.running.history import History, run_history
from frag_os.campaign.running.runner import Runner
from frag_os.core.announcements import note, pass_over
from frag_os.core.errors import InputError, require_choice, require_positive
from frag_os.core.limits import CAMPAIGN_ANALYSES
from frag_os.core.notices import Notice
from frag_os.core.plain import fingerprint
from frag_os.core.public import public
from frag_os.core.units import Direction
from frag_os.core.version import __version__
from frag_os.engines import EngineName
from frag_os.engines.execution.cluster import Cluster
from frag_os.fragility import Curve, Fragility
from frag_os.fragility.curves.measure_names import require_same_measure
from frag_os.fragility.fits.counting import Policy
from frag_os.motions import AvgSa3, HazardCurve, IntensityMeasure, RecordSet, Sa
from frag_os.structure import Solver
from frag_os.study.archive import StudyIdentity, engine_revisions
from frag_os.study.folder import StudyFolder
from frag_os.study.site import measure_of

Studied = TypeVar("Studied")


class StudyBase(Generic[Studied]):
    @public
    def __init__(
        self,
        building: Studied,
        records: RecordSet,
        *,
        out: str | Path,
        im: IntensityMeasure | None = None,
        hazard: HazardCurve | None = None,
        beta_modelling: float = 0.0,
        direction: str | None = None,
        limit: int | None = None,
        max_scale: float = MAX_SCALE,
        jobs: int | None = None,
        cluster: Cluster = None,
        solver: Solver | None = None,
        unfinished: Policy = "past-peak",
        cross_check: bool = True,
        time_limit: float | None = None,
        seed: int = 0,
        progress: bool = True,
    ) -> None:
        """Results go to the folder `out` as they finish, and a rerun computes only what is missing.

        Args:
            im: the intensity measure, Sa(T1) by default. T1 is the geometric mean over directions and variants. A set
                that differs from stripe to stripe brings its own, and so does a hazard curve.
            hazard: the site's, which adds annual rates to the report, and lets stripes be given by return period.
            beta_modelling: a dispersion for the model's own uncertainty. It joins β in squares, and is reported apart.
            direction: x or y, to shake a 3D model one way only. Then, and for a plane model, each component of a pair
                is a record of its own.
            limit: analyse only so many records, the first ones.
            max_scale: the scale factor above which a result warns.
            jobs: worker processes; one a core by default.
            cluster: a dask scheduler's address, or a client, to run the analyses on in place of this machine.
            unfinished: what analyses that do not converge, time out or crash count as: collapse, survival
                or, by "past-peak", collapses if they had passed the pushover's peak, and otherwise unknown.
            cross_check: whether a few of the analyses of each compiled full model's campaign run again on OpenSees.
            time_limit: seconds for one time history; by default, many times what it should need.
            seed: of the resampling that gives the intervals, and of the records that a budget is spent on.
        """
        require_choice("the policy for unfinished analyses", unfinished, get_args(Policy))
        require_positive("the largest scale factor", max_scale)
        if seed < 0:
            raise InputError(f"the seed is {seed}. Give a whole number from 0.")
        self.building, self.out, self._max_scale = building, Path(out), max_scale
        self.hazard, self._modelling = hazard, Curve(None, None, beta_modelling=beta_modelling).beta_modelling
        self._runner = Runner(None, jobs, time_limit, progress, cluster)
        self._assessments = {
            name: Assessment(b, self._runner, direction, solver) for name, b in self._buildings().items()
        }
        counts = {len(assessment.directions) for assessment in self._assessments.values()}
        if len(counts) > 1:
            raise InputError("some variants are shaken one way and some two. Choose a direction, or study them apart.")
        given = records.record_notices
        records = records.single_components() if counts == {1} else records
        self.records = records if limit is None else records.first(limit)
        # A component has the doubts of its pair, under another name.
        pass_over(notice for notice in self.records.record_notices if notice not in given)
        note(given)
        for record in self.records:
            require_components(record, next(iter(self._assessments.values())).directions)
        self._im, self._unfinished, self._seed = im or records.im or measure_of(hazard) or Sa("T1"), unfinished, seed
        self._cross_check = cross_check
        self._folder = StudyFolder(self.out)
        self._runner.store = self._folder.store
        self._results: dict[tuple[str, str], list[Fragility]] = {}

    def _buildings(self) -> Mapping[str, Building]:
        raise NotImplementedError

    @cached_property
    def im(self) -> IntensityMeasure:
        im, own = self._bound(self._im), self.records.im
        if own and im != self._bound(own):
            raise InputError(
                f"{self.records.name}: its stripes are levels of {own.symbol}, but the study is in {im.text}. "
                f'Give its own measure: --im "{own.text}".'
            )
        if self.hazard:
            require_same_measure(im.symbol, self.hazard.im, (im.unit, self.hazard.unit))
        return im

    def _bound(self, im: IntensityMeasure) -> IntensityMeasure:
        """Over variants, the period of each mode is their mean (Ruggieri et al. 2021, section 7)."""
        periods = [each.modes.period(direction) for each in self._assessments.values() for direction in each.directions]
        modal = [
            fmean(mode) for mode in zip(*(each.modes.periods for each in self._assessments.values()), strict=False)
        ]
        return im.bound(geometric_mean(periods) if len(periods) > 1 else periods[0], modal)

    @public
    def efficiency(self, result: Fragility, measures: Sequence[IntensityMeasure] | None = None) -> pd.DataFrame:
        """Measures ranked by the scatter that each leaves in a result of this study. It runs no analysis."""
        wanted = (self.im, *USUAL) if measures is None else measures
        chosen = [self._bound(measure) for measure in wanted if measure.power or measures is not None]
        return efficiency(result, self.records, chosen)

    @public
    def cost(self, plan: Plan | None = None, *, on: Model = "mdof", engine: EngineName | None = None) -> Cost:
        """A dry run, after the pushovers. Stripes that are automatic or extended may later add a few levels."""
        return self._campaign(plan or Stripes(), on, engine).cost()

    def _campaign(self, plan: Plan | Budget, on: Model, engine: EngineName | None) -> Campaign:
        """What can be refused is refused before any pushover."""
        plan = plan.at_site(self.hazard) if isinstance(plan, Stripes) else plan
        # Automatic stripes count as one level here, and are checked again as they grow.
        each = len(plan.levels or [1]) if isinstance(plan, Stripes) and not self.records.levels else 1
        each = len(plan.scales) if isinstance(plan, Cloud) else plan.runs if isinstance(plan, Ida) else each
        CAMPAIGN_ANALYSES.check(len(self._assessments) * len(self.records) * each)
        if len(self._assessments) > 1:
            run_statics_together(list(self._assessments.values()), None)
        motions, subjects = records_for_plan(self._motions, plan), self._subjects(on, engine)
        self._note(subject.notices for subject in subjects)
        oscillator = self._subjects("esdof")[0] if isinstance(plan, Budget) else None
        settings = (self._unfinished, self._seed, oscillator, self._cross_check)
        return Campaign(subjects, motions, plan, self._runner, lambda: self._levels, *settings)

    def _run(self, plan: Plan | Budget | None, on: Model, engine: EngineName | None) -> list[Fragility]:
        with self._folder.running():
            results = [r.with_uncertainty(self._modelling) for r in self._campaign(plan or Stripes(), on, engine).run()]
        if isinstance(plan, FewStripes) and self.im != self._bound(AvgSa3()):
            message = f"Few Stripe Analysis was devised for AvgSa3, but this study is in {self.im.symbol}. Use AvgSa3."
            results = [replace(r, model_notices=(*r.model_notices, Notice("not_avgsa3", message))) for r in results]
        self._results.pop((results[0].method, results[0].model), None)  # so that they stay in the order of their runs
        self._results[results[0].method, results[0].model] = results
        self._note(result.notices for result in results)
        return results

    def _note(self, each: Iterable[Iterable[Notice]]) -> None:
        """Have the notices of each building announced, summed if they are variants."""
        for (variant, assessment), notices in zip(self._assessments.items(), each, strict=True):
            note(notices, assessment.building.name, variant, len(self._assessments))

    def _replay(
        self,
        subject: AnalysisModel,
        record: str | int,
        level: float | None,
        scale: float | None,
        direction: Direction | None,
    ) -> History:
        if level is not None and scale is not None:
            raise InputError("both a level and a scale were given. Give one of them.")
        note(subject.notices)
        chosen = self.records[record]
        if level is None and scale is None:
            level = chosen.level
        if level is not None:
            require_positive("the level", level)
            scale = self._motions.scale(self.records.records.index(chosen), level)
        require_choice("the direction", direction or subject.directions[0], subject.directions)
        along = direction or subject.directions[0]
        cases = [n for n, case in enumerate(subject.cases) if along in case.structure.directions]
        runs = [run_history(subject, chosen, 1.0 if scale is None else scale, self._runner, case=n) for n in cases]
        return max(runs, key=lambda run: run.peak_displacement)  # of several laws, the one that governs

    def _subjects(self, on: Model, engine: EngineName | None = None) -> list[AnalysisModel]:
        if len(self._assessments) > 1:
            run_statics_together(list(self._assessments.values()), on)
        return [assessment.analysis_model(on, engine) for assessment in self._assessments.values()]

    @cached_property
    def _identity(self) -> StudyIdentity:
        """The paths of the files are left out, so that a study is the same from wherever it is run."""
        models = []
        for name, assessment in self._assessments.items():
            building = assessment.building
            model = (building.name, building.structure, building.limit_states, building.stop, building.idealisation)
            models.append(fingerprint(name, model, assessment.directions, assessment.solver))
        records = [(record.name, record.group, record.level, record.components) for record in self.records]
        settings = (self._unfinished, self._seed, __version__, engine_revisions())
        return StudyIdentity(fingerprint(models, records, self.im, settings), self._motions.label)

    @cached_property
    def _motions(self) -> RecordScaling:
        return RecordScaling(self.records, self.im, self._max_scale)

    @cached_property
    def _levels(self) -> list[float]:
        return pilot_levels(self._subjects("esdof"), self._motions, self._runner.jobs)
