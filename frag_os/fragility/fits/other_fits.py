"""Where a fit gives no β, this module finds another fit that gives one from the same analyses."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import pandas as pd

from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.fragility.curves.curve import Curve
from frag_os.fragility.curves.curve_set import CurveSet
from frag_os.fragility.fits.limit_states import Fit, PlanName
from frag_os.fragility.fits.stripes import OTHER_FITS_ADVICE

#: The warnings of a state that some analyses reach and some do not, and that still has no β.
NO_SCATTER = ("separation", "too_few_points", "slope_not_positive")


def naming_other_fits(
    curves: CurveSet, fit: Fit, plan: PlanName, analyses: pd.DataFrame, refit: Callable[[Fit], CurveSet]
) -> dict[str, Curve]:
    """Return the curves, with the warning of each that has no β naming a fit that was tried and gave one."""
    refit = cache(refit)
    by_limit_state = dict(curves.curves)
    for name, curve in curves.curves.items():
        if curve.is_known or not curve.notices or curve.notices[0].code not in NO_SCATTER:
            continue
        if curves.beside and curves.beside[name].is_known:  # the warning names that fit already
            continue
        others = [other for other in _candidates(plan, analyses) if other != fit]
        cause, *rest = curve.notices
        message = cause.message.removesuffix(OTHER_FITS_ADVICE)
        if other := _soundest(others, refit, name):
            option = f"--fit {other}"
            if plan == "few-stripes":  # whose run has no choice of fit
                option += " on a table"
            message += f" The {other} fit gives a β from these analyses: "
            message += f'use {option}, or refitted("{other}") in Python.'
        by_limit_state[name] = replace(curve, notices=(Notice(cause.code, message), *rest))
    return by_limit_state


def _soundest(fits: list[Fit], refit: Callable[[Fit], CurveSet], state: str) -> Fit | None:
    """The first fit that gives a state a β. One whose median is low, because the levels are far apart, comes last."""
    biased = None
    for fit in fits:
        try:
            curve = refit(fit)[state]
        except InputError:  # a table may suit the fit that was asked for alone, as one with infinite demands does
            continue
        if _has_scatter(curve):
            if all(notice.code != "coarse_steps" for notice in curve.notices):
                return fit
            biased = fit
    return biased


def _candidates(plan: PlanName, analyses: pd.DataFrame) -> list[Fit]:
    """Return the fits that suit a plan, in the order in which they are recommended."""
    if plan in ("ida", "corrected"):  # levels that follow each record's own response would bias any other fit
        return []
    keys = [key for key in ("variant", "record") if key in analyses]
    follows_records = plan != "cloud" and analyses.groupby(keys).size().min() > 1
    if follows_records and not analyses.duplicated([*keys, "im"]).any():
        return ["ida", "joint", "cloud"]
    return ["joint", "cloud"]


def _has_scatter(curve: Curve) -> bool:
    """Say whether a curve has a β that shows in a table's two decimals, which round-off alone does not give."""
    return bool(curve.median and curve.beta and curve.beta >= 0.005)
