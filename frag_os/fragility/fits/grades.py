"""This module fits curves from the damage grade of each analysis."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from frag_os.core.arguments import Flags, Labels, Name, Numbers
from frag_os.core.errors import InputError, require_choice
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.core.units import Array, Mask
from frag_os.fragility.curves.curve import Curve, flags_of, log_of, one_sided_bound
from frag_os.fragility.curves.curve_set import CurveSet
from frag_os.fragility.curves.resampling import Index, bounded_exp, resample, tally
from frag_os.fragility.fits.counting import NONE_KNOWN
from frag_os.fragility.fits.goodness import failure_shares, with_residual_test
from frag_os.fragility.fits.likelihood import maximise, ordered_probit
from frag_os.fragility.fits.stripes import bracket, fit_failures

GradeFit = Literal["grouped", "mean-beta", "joint"]
MOST_GRADES = 20
GROUPING = Notice(
    "grouping",
    "grouping describes the intensities that the record set happens to hold in each grade, so other records give "
    "other curves, and no interval would hold the building's. Read the joint fit's curves and intervals, which are "
    "shown beside it, or ask for that fit (--fit joint).",
)


@public
def fit_grades(
    im: Numbers,
    grade: Numbers,
    fit: GradeFit = "grouped",
    *,
    names: Sequence[Name] | None = None,
    records: Labels | None = None,
    at_least: Flags | None = None,
    seed: int | None = 0,
) -> CurveSet:
    """Fit a curve for each damage grade from 1. Grade 0 is no damage.

    - grouped: the lognormal of the intensities that ended in that grade (Giusto et al., section 4).
    - mean-beta: those medians, with the mean of their β (Masi et al. 2015).
    - joint: an ordered probit, whose curves share one β and so cannot cross.

    The first two give no intervals. They have the joint fit, with its intervals, in `beside`.
    `at_least` marks the grades that are only lower bounds, which grouping leaves out.
    """
    require_choice("the fit", fit, get_args(GradeFit))
    log_im, grades = log_of("im", im), np.asarray(grade, dtype=float)
    record_names = np.arange(len(log_im)) if records is None else np.asarray(records)
    is_open = np.zeros(len(log_im), dtype=bool) if at_least is None else flags_of("at_least", at_least)
    if not log_im.shape == grades.shape == record_names.shape == is_open.shape:
        raise InputError("im, grade and records differ in length. Give one of each an analysis.")
    top = MOST_GRADES if names is None else len(names)
    if len(bad := np.flatnonzero(~np.isin(grades, range(top + 1)))):
        raise InputError(f"grade is {grades[bad[0]]:g} in row {bad[0] + 1}. Give whole numbers from 0 to {top}.")
    names = names or [f"grade {n}" for n in range(1, max(int(grades.max()), 1) + 1)]
    draw_counts, record = resample(record_names, seed)
    cells, cell = np.unique(np.column_stack([log_im, grades, is_open]), axis=0, return_inverse=True)
    weights, im = tally(draw_counts, record, cell.ravel(), len(cells)), np.exp(log_im)
    log_medians, betas = _joint(cells[:, 0], cells[:, 1], cells[:, 2] > 0, weights, len(names))
    curves, counted = {}, {}
    for n, name in enumerate(names):
        known = (grades > n) | ~is_open
        failed = grades[known] > n
        counted[name] = failure_shares(im[known], failed) if known.any() else np.empty((2, 0))
        if not known.any():
            curves[name] = NONE_KNOWN
        elif bounded_exp(log_medians[0, n]) and betas[0, n] > 0:
            curve = Curve.resampled(log_medians[:, n], betas[:, n], draw_counts.shape[1], im)
            curves[name] = with_residual_test(curve, im[known], failed, draw_counts, record[known])
        else:
            curves[name] = one_sided_bound(im[known], failed) or _without_joint_fit(
                im[known], failed, record_names[known]
            )
    joint = CurveSet(curves, model="joint fit", counted=counted)
    if fit == "joint":
        return joint
    grouped = _grouped(log_im[~is_open], grades[~is_open], joint, mean_beta=fit == "mean-beta")
    return CurveSet(grouped, model=f"{fit} fit", model_notices=(GROUPING,), beside=joint, counted=counted)


def _without_joint_fit(im: Array, failed: ArrayLike, records: ArrayLike) -> Curve:
    """Explain why a state has no joint fit. Its own fit says why, unless the other states are the cause."""
    alone = fit_failures(im, failed, records)
    message = "the grades do not grow with the intensity. Add records, or choose another measure."
    return Curve.unknown("slope_not_positive", message) if alone.is_known else alone


def _grouped(log_im: Array, grades: Array, joint: CurveSet, *, mean_beta: bool) -> dict[str, Curve]:
    """Return the curves whose parameters are the mean and the deviation of ln im in each grade.

    They are not resampled. The median of a grade is not the intensity at which that grade is reached, so an interval
    about it would seldom hold the truth, however many records there were.
    """
    im = np.exp(log_im)
    members = {name: log_im[grades == number] for number, name in enumerate(joint.curves, 1)}
    betas = {
        name: float(log_intensities.std(ddof=1))
        for name, log_intensities in members.items()
        if len(log_intensities) and log_intensities.std() > 1e-5
    }
    if mean_beta and betas:
        betas = dict.fromkeys(members, float(np.mean(list(betas.values()))))
    curves = {}
    for number, (name, log_intensities) in enumerate(members.items(), 1):
        median = bounded_exp(log_intensities.mean()) if len(log_intensities) else None
        if median and name in betas:
            curves[name] = Curve(median, betas[name], analysed=(float(im.min()), float(im.max())))
        elif (grades >= number).any():
            cure = "The joint fit beside it gives a β." if joint[name].is_known else "Add records."
            message = f"under two differing intensities ended in this grade, which gives no β. {cure}"
            curves[name] = Curve(median, None, notices=(Notice("too_few_points", message),))
        else:  # no analysis reached it, so both fits give the same bound
            curves[name] = joint[name]
    return curves


def _joint(log_im: Array, grade: Array, is_open: Mask, weights: Array, count: int) -> tuple[Array, Array]:
    """Return ln median and β as [resample, state]. Where no analysis ends in a grade, its curve is the next one's."""
    log_medians, betas = np.full((2, len(weights), count), np.nan)
    # A lower bound shows that a grade occurs only if it is the highest of all.
    highest = np.where(weights > 0, grade, 0).max(axis=1, keepdims=True)
    present = (weights * ~is_open) @ (grade[:, None] == np.arange(count + 1)) > 0
    present |= highest == np.arange(count + 1)
    brackets = (bracket(log_im, weights * (grade > n), weights * (grade <= n) * ~is_open) for n in range(count))
    overlap = np.any([lowest < highest for lowest, highest in brackets], axis=0)
    for pattern in np.unique(present[overlap], axis=0):
        rows = overlap & (present == pattern).all(axis=1)
        used = weights[rows].any(axis=0)
        rank: Index = np.cumsum(pattern) - 1
        # An absent grade is reached together with the next one that is present.
        ranks = (rank + ~pattern)[grade[used].astype(int)].astype(float)
        start = np.r_[np.linspace(1, -1, rank[-1] + 2)[1:-1], 0.0]
        theta = maximise(ordered_probit(log_im[used], ranks, is_open[used]), weights[rows][:, used], start)
        slope = np.where(theta[:, -1:] > 1e-6, theta[:, -1:], np.nan)
        medians = np.pad(-theta[:, :-1] / slope, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf))
        log_medians[rows], betas[rows] = medians[:, rank[:-1] + 1], 1 / slope
    return log_medians, betas
