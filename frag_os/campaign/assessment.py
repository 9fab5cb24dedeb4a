"""All that follows from a building before any record: modes, pushovers, thresholds and the ESDoF."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from frag_os.buildings import Building
from frag_os.campaign.runner import Runner
from frag_os.campaign.subject import Case, Subject
from frag_os.core.errors import InputError, located, require_choice
from frag_os.core.notices import Notice
from frag_os.core.units import Direction
from frag_os.damage import LimitState, RoofDisplacement
from frag_os.damage.strength_loss import step_dependence
from frag_os.engines import EngineName, default_engine, load_engine
from frag_os.esdof import Esdof, idealise
from frag_os.structure import Demands, Modes, Pattern, Push, Pushover, Solver, Stop, Structure, lateral_forces

Model = Literal["mdof", "esdof"]


class Capacity(NamedTuple):
    pushovers: list[Pushover]
    limit_states: tuple[LimitState, ...]  # with their thresholds
    esdof: Esdof
    notices: tuple[Notice, ...]  # that bear on both models


class Assessment:
    def __init__(
        self, building: Building, runner: Runner, direction: str | None = None, solver: Solver | None = None
    ) -> None:
        self.building, self.runner, self.solver = building, runner, solver or Solver()
        self._engine = default_engine(building.structure)
        own = building.structure.directions
        require_choice("the direction", direction or "both", ("x", "y", "both"))
        self.directions: tuple[Direction, ...] = tuple(d for d in own if direction in (None, "both", d))
        if not self.directions:
            raise InputError(f"{self._where}: this model moves along {own[0]} only. Choose that direction.")

    @property
    def _where(self) -> str:
        return self.building.source or self.building.name

    @cached_property
    def modes(self) -> Modes:
        with located(self._where):
            return self.runner.statics(self._engine, [self.building.structure])[0]

    @cached_property
    def structure(self) -> Structure:
        """With its damping set from the modes."""
        structure = self.building.structure
        return replace(structure, damping=structure.damping.anchored(float(self.modes.periods[0])))

    def push(self, direction: Direction, sense: float, pattern: Pattern | None = None, loss: float = 0.8) -> Push:
        pattern = pattern or self.building.idealisation.pattern
        forces = lateral_forces(self.structure, self.modes, direction, pattern, sense)
        return Push(self.structure, direction, forces, self.building.stop, loss)

    def pushed(self, pushes: Sequence[Push]) -> list[Pushover]:
        with located(self._where):
            return self.runner.statics(self._engine, pushes)

    def judge(self, pushes: Sequence[Push]) -> Capacity:
        """Each push is run again at half the step, which shows whether its falling branch is unique."""
        every, count = self.pushed(self.with_variations(pushes)), len(pushes)
        pushovers, finer, others = every[:count], every[count : 2 * count], every[2 * count :]
        states, doubts = zip(
            *(state.bound(self.structure, pushovers + others) for state in self.building.limit_states), strict=True
        )
        doubts += tuple(map(step_dependence, pushovers, finer))
        peaks = Demands.joined([each.histories.envelope().take([int(each.base_shear.argmax())]) for each in pushovers])
        doubts += tuple(c.raised(self.structure, peaks, "By its peak, a pushover") for c in self.building.cautions)
        with located(f"{self._where}: the ESDoF"):
            esdof = idealise(self.structure, self.modes, pushovers, states, self.building.idealisation)
        return Capacity(pushovers, states, esdof, tuple(notice for some in doubts for notice in some))

    def with_variations(self, pushes: Sequence[Push]) -> list[Push]:
        """These, the same at half the step, and the same under the other patterns that set thresholds."""
        patterns = self.building.idealisation.other_patterns
        others = [self.push(push.direction, push.sense, pattern) for pattern in patterns for push in pushes]
        return [*pushes, *(replace(push, refinement=2) for push in pushes), *others]

    @cached_property
    def capacity(self) -> Capacity:
        return self.judge(self.pushes)

    @property
    def pushes(self) -> list[Push]:
        """In both senses of each direction, unless the building asks for one."""
        senses = {"both": (1.0, -1.0), "+": (1.0,), "-": (-1.0,)}[self.building.idealisation.sense]
        return [self.push(direction, sense) for direction in self.directions for sense in senses]

    def unjudged(self, engine: EngineName | None = None) -> Subject:
        """The full model without limit states, which needs no pushover."""
        engine = engine or self._engine
        with located(self._where):
            load_engine(engine).check(self.building.structure)
        stepping = self.solver.stepping(self.structure, self.modes, self.directions)
        return Subject("MDoF", engine, self.directions, (Case(self.structure, stepping, self.building.stop),))

    def needs_pushovers(self, on: Model) -> bool:
        """A full model that is judged by given drifts and displacements alone does not."""
        return on != "mdof" or not all(state.rule.counts_from_rest for state in self.building.limit_states)

    def subject(self, on: Model, engine: EngineName | None = None) -> Subject:
        require_choice("the model", on, get_args(Model))
        subject = self.unjudged(engine) if on == "mdof" else self._oscillators(engine or "compiled")
        states, notices = self.building.limit_states, self.building.notices
        if self.needs_pushovers(on):
            pushovers, states, esdof, doubts = self.capacity
            reached = tuple(s.name for s in states if any(o.limits[s.name] == 0 for o in esdof.oscillators))
            subject, notices = replace(subject, already_reached=reached), (*notices, *doubts, *subject.notices)
            if on == "mdof":
                rest = pushovers[0].histories.take([0]).envelope()
                at_rest = {state.name: float(state.rule.ratios(self.structure, rest)[0]) for state in states}
                subject = replace(subject, at_rest=at_rest)
        if on == "mdof":
            case = replace(subject.cases[0], limit_states=states)
            subject = replace(subject, cases=(case,), cautions=self.building.cautions)
        return replace(subject, limit_states=tuple(state.name for state in states), notices=notices)

    def _oscillators(self, engine: EngineName) -> Subject:
        cases = []
        for oscillator in self.capacity.esdof.oscillators:
            structure = oscillator.structure
            stepping = self.solver.stepping(structure, load_engine("compiled").modes(structure), structure.directions)
            states = tuple(
                LimitState(name, RoofDisplacement({oscillator.direction: d}))
                for name, d in oscillator.limits.items()
                if d > 0
            )
            cases.append(Case(structure, stepping, Stop(displacement=oscillator.curve.end), states, oscillator.gamma))
        notices, storeys = self.capacity.esdof.notices, self.capacity.esdof.failing_storeys
        return Subject("ESDoF", engine, self.directions, tuple(cases), notices=notices, failing_storeys=storeys)


def prepare(assessments: Sequence[Assessment], on: Model | None) -> None:
    """Store many buildings' modes, and the pushovers that `on` needs, all at once so that every core has work."""
    first = assessments[0]
    engine = default_engine(first.building.structure)
    # Whichever fails here fails again in its own assessment, which can name it.
    with suppress(InputError):
        first.runner.statics(engine, [each.building.structure for each in assessments if "modes" not in vars(each)])
    unpushed = [each for each in assessments if on and each.needs_pushovers(on) and "capacity" not in vars(each)]
    with suppress(InputError):
        first.runner.statics(engine, [push for each in unpushed for push in each.with_variations(each.pushes)])
