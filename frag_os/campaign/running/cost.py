"""This module estimates what a campaign would cost, before it is run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from frag_os.campaign.running.analysis_model import AnalysisModel
from frag_os.campaign.running.runner import Batch, Runner
from frag_os.core.accelerogram import Accelerogram
from frag_os.core.notices import Notice
from frag_os.core.text import printable_lines
from frag_os.engines import load_engine
from frag_os.engines.execution.worker import required
from frag_os.structure import Stop

TIMED_STEPS = 400


@dataclass(frozen=True)
class Cost:
    """This holds a campaign's number of analyses, how many of them are stored, and the time that the rest will take.

    `seconds` supposes that no analysis stops early at collapse. `notices` are those that are known before any is run.
    """

    analyses: int
    stored: int
    seconds: float
    notices: tuple[Notice, ...] = ()

    def __add__(self, other: "Cost") -> "Cost":
        notices = tuple(dict.fromkeys(self.notices + other.notices))
        return Cost(self.analyses + other.analyses, self.stored + other.stored, self.seconds + other.seconds, notices)

    @property
    def summary(self) -> str:
        time = timedelta(seconds=max(1, round(self.seconds)))
        return f"{self.analyses} analyses, {self.stored} of them stored; the rest take about {time}"

    def __repr__(self) -> str:
        return printable_lines(self.summary, *(f"Warning: {notice}" for notice in self.notices))


def estimate_cost(model: AnalysisModel, batches: Sequence[Batch], runner: Runner) -> Cost:
    """Estimate the cost of some batches of one model."""
    missing, cases = runner.missing(model.engine, batches), len(model.cases)
    total = sum(len(batch.scales) for batch in batches[::cases])
    to_do = sum(len(set().union(*missing[at : at + cases])) for at in range(0, len(batches), cases))
    steps = sum(batch.analysis.steps * len(scales) for batch, scales in zip(batches, missing, strict=True))
    cores = min(runner.cores(), max(to_do, 1))
    return Cost(total, total - to_do, steps * _step_time(model, batches[0], runner) / cores if steps else 0.0)


def _step_time(model: AnalysisModel, batch: Batch, runner: Runner) -> float:
    """Measure the seconds that a step takes, on the stretch of a record that follows its peak, at the lowest scale."""
    analysis, engine = batch.analysis, load_engine(model.engine)
    excerpt = {}
    for direction, component in analysis.motion.items():
        peak = min(int(np.abs(component.values).argmax()), len(component.values) - 2)
        length = max(2, round(TIMED_STEPS * analysis.step / component.dt))
        excerpt[direction] = Accelerogram(component.dt, component.values[peak : peak + length])
    stepping = replace(analysis.stepping, tail=analysis.step)
    short = replace(analysis, motion=excerpt, stepping=stepping, stop=Stop(np.inf))
    # The first of the two runs also loads or compiles the engine.
    for _ in range(1 if engine.ISOLATED else 2):
        timed = required(runner.run_once(model.engine, engine.respond, short, [min(batch.scales)]), "a timing run")
    return float(timed.seconds[0] / timed.steps[0])
