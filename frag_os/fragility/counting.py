"""What an analysis counts as, under a policy for those that did not finish."""

from collections.abc import Callable
from typing import Literal, get_args

import numpy as np
import pandas as pd

from frag_os.core.errors import require_choice
from frag_os.core.units import Array, Mask
from frag_os.fragility.curve import Curve
from frag_os.fragility.curve_set import CurveSet
from frag_os.fragility.ida import Trace, traces

#: What an analysis that did not converge, timed out or crashed counts as.
Policy = Literal["collapse", "survival"]
#: A crash or a time-out may be the machine's doing, so the next run tries again.
RETRIED = ("timed_out", "crashed")
UNFINISHED = ("not_converged", *RETRIED)


def opposite_of(policy: Policy) -> Policy:
    return "survival" if policy == "collapse" else "collapse"


def under_both_policies(
    fit: Callable[[Policy], CurveSet], analyses: pd.DataFrame, policy: Policy
) -> tuple[CurveSet, dict[str, Curve]]:
    """The curves, and those under the other policy if any analysis is unfinished."""
    require_choice("the policy for unfinished analyses", policy, get_args(Policy))
    return fit(policy), fit(opposite_of(policy)).curves if analyses.outcome.isin(UNFINISHED).any() else {}


def collapses(analyses: pd.DataFrame, policy: Policy) -> Mask:
    return analyses.outcome.isin(("collapsed", *UNFINISHED) if policy == "collapse" else ("collapsed",)).to_numpy()


def failures(analyses: pd.DataFrame, ratio: Array, policy: Policy) -> Mask:
    """Collapse implies every state. A state reached before an analysis broke off counts under either policy."""
    return (ratio >= 1) | collapses(analyses, policy)


def bounded_demands(analyses: pd.DataFrame, ratio: Array, policy: Policy) -> tuple[Array, Array]:
    """Demand over capacity, and on which side of it the truth lies for an analysis that stopped early."""
    bounds = np.where(analyses.outcome == "ok", 0.0, np.where(failures(analyses, ratio, policy), 1.0, -1.0))
    return np.where(bounds == 0, ratio, np.fmax(ratio, 1.0)), bounds


def record_traces(analyses: pd.DataFrame, ratio: Array, policy: Policy) -> list[Trace]:
    """An unfinished analysis that counts as a survival has at least the demands of those below it."""
    names = analyses.record.astype(str)
    names = analyses.variant + ", " + names if "variant" in analyses else names
    rows = analyses.assign(ratio=np.nan_to_num(ratio, posinf=np.inf), trace=names).reset_index(drop=True)
    so_far = rows.sort_values("im").groupby("trace").ratio.cummax().sort_index()
    return traces(
        rows.trace, rows.im, np.where(rows.outcome == "ok", ratio, so_far), collapses(rows, policy), rows.group
    )
