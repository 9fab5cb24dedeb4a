"""One model's analyses, with the curves fitted to them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, cast, get_args

import pandas as pd

from frag_os.core.display import estimate_text
from frag_os.core.errors import InputError, require_choice
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.core.units import Direction, Mask
from frag_os.fragility.counting import (
    RETRIED,
    UNFINISHED,
    Policy,
    failures,
    opposite_of,
    record_traces,
    under_both_policies,
)
from frag_os.fragility.curve import Curve
from frag_os.fragility.curve_set import CurveSet
from frag_os.fragility.fits import Fit, Layout, counted_shares, fit_states
from frag_os.fragility.given_tables import require_tables
from frag_os.fragility.grades import GROUPING
from frag_os.fragility.ida import Trace
from frag_os.fragility.other_fits import naming_other_fits
from frag_os.fragility.resampling import FEWEST_RECORDS
from frag_os.structure import Outcome


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fragility(CurveSet):
    """`analyses` has a row an analysis; `ratios` has the same rows, and a column a limit state."""

    fit: Fit | Literal["corrected"]
    plan: Layout
    analyses: pd.DataFrame
    ratios: pd.DataFrame
    unfinished: Policy  # what analyses that did not finish count as
    opposite: dict[str, Curve]  # under the other policy; empty if every analysis finished
    seed: int = 0
    engine: str = ""
    computed: int = 0
    reused: int = 0
    failing_storeys: dict[Direction, int] = field(default_factory=dict)  # that the model takes for granted
    cross_check: pd.DataFrame | None = None  # the analyses of a compiled campaign that were run again on OpenSees

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fit in ("grouped", "mean-beta"):  # a stored result may hold intervals, which would mislead
            object.__setattr__(self, "curves", {name: c.without_intervals() for name, c in self.curves.items()})

    @property
    def method(self) -> str:
        """Of the plan, and of the fit where that is not the plan's own."""
        return self.plan if self.fit == self.plan else f"{self.plan}-{self.fit}"

    @property
    def outcomes(self) -> dict[str, int]:
        return {outcome: int((self.analyses.outcome == outcome).sum()) for outcome in get_args(Outcome)}

    @public
    def failed(self, limit_state: str) -> Mask:
        require_choice("the limit state", limit_state, self.curves)
        return failures(self.analyses, self.ratios[limit_state].to_numpy(), self.unfinished)

    def traces(self, limit_state: str) -> list[Trace]:
        """Each record's demand over capacity, by rising intensity."""
        return record_traces(self.analyses, self.ratios[limit_state].to_numpy(), self.unfinished)

    @cached_property
    def capacities(self) -> pd.DataFrame:
        """From IDA or stripes, the intensity at which each record reaches each state, or its last if it does not."""
        if len(self.analyses) < 2 * self.analyses.record.nunique() or "variant" in self.analyses:
            raise InputError("these analyses give no capacity for each record. Run one set through IDA or stripes.")
        states = [name for name, curve in self.curves.items() if curve.median != 0]
        found = {name: [trace.capacity(1.0).im for trace in self.traces(name)] for name in states}
        return pd.DataFrame(found, index=self.analyses.record.unique())

    def with_uncertainty(self, beta_modelling: float) -> Self:
        opposite = {name: replace(curve, beta_modelling=beta_modelling) for name, curve in self.opposite.items()}
        return replace(super().with_uncertainty(beta_modelling), opposite=opposite)

    @public
    def refitted(self, fit: Fit | None = None) -> "Fragility":
        """The same analyses, by this or another fit."""
        chosen = fit or self.fit
        if chosen == "corrected" or (self.plan in ("ida", "corrected") and chosen != self.plan):
            raise InputError("these levels follow each record's own response, which would bias that fit. Run stripes.")
        if (self.plan, chosen) == ("cloud", "ida"):
            raise InputError("a cloud does not follow each record up to its capacity. Run an IDA, or stripes.")
        reached = [name for name, curve in self.curves.items() if curve.median == 0]
        new = fit_analyses(
            self.analyses,
            self.ratios,
            chosen,
            plan=self.plan,
            unfinished=self.unfinished,
            already_reached=reached,
            seed=self.seed,
        ).with_uncertainty(max(curve.beta_modelling for curve in self.curves.values()))
        fitted = {key: getattr(new, key) for key in ("fit", "curves", "opposite", "beside", "counted")}
        return replace(self, **fitted)

    @property
    def general_notices(self) -> tuple[Notice, ...]:
        return (*self.model_notices, *(notice.about(self.model) for notice in self._own_doubts()))

    def _own_doubts(self) -> Iterator[Notice]:
        if self.opposite:
            counts = ", ".join(f"{n} {outcome}" for outcome in UNFINISHED if (n := self.outcomes[outcome]))
            moves = "; ".join(
                f"{name} from {estimate_text(self.curves[name].median)} to {estimate_text(curve.median)}"
                for name, curve in self.opposite.items()
            )
            other = opposite_of(self.unfinished)
            message = f"{counts}, counted as {self.unfinished}. As {other}, the medians go: {moves}."
            again = " A rerun tries again those that crashed or timed out."
            yield Notice("unfinished", message + again * bool(self.analyses.outcome.isin(RETRIED).any()))
        if (count := self.analyses.group.nunique()) < FEWEST_RECORDS:
            yield Notice("few_records", f"{count} is too few independent records for intervals. Use 20 or more.")
        if self.fit in ("grouped", "mean-beta"):
            yield GROUPING

    @property
    def _heading(self) -> str:
        return f"{self.model}, {len(self.analyses)} analyses"


@public
def fit_analyses(
    analyses: pd.DataFrame,
    ratios: pd.DataFrame,
    fit: Fit,
    *,
    plan: Layout | None = None,
    unfinished: Policy = "collapse",
    already_reached: Collection[str] = (),
    seed: int = 0,
) -> Fragility:
    """Fit every limit state. `analyses` needs the columns record, group, im and outcome."""
    require_tables(analyses, ratios, ("record", "group", "im", "outcome"))
    require_choice("the plan", plan or "stripes", get_args(Layout))
    require_choice("the fit", fit, get_args(Fit))
    own, opposite = under_both_policies(
        lambda policy: fit_states(analyses, ratios, fit, policy, already_reached, seed), analyses, unfinished
    )
    shaken = [name for name, curve in own.curves.items() if curve.median != 0]
    layout = plan or cast("Layout", fit if fit in get_args(Layout) else "cloud")
    return Fragility(
        naming_other_fits(
            own,
            fit,
            layout,
            analyses,
            lambda other: fit_states(analyses, ratios, other, unfinished, already_reached, seed),
        ),
        beside=own.beside,
        counted={name: counted_shares(analyses, ratios[name].to_numpy(), fit, unfinished) for name in shaken},
        fit=fit,
        plan=layout,
        analyses=analyses,
        ratios=ratios,
        unfinished=unfinished,
        opposite=opposite,
        seed=seed,
    )
