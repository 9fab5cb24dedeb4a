"""This module holds the rules of Few Stripe Analysis (Ruggieri et al. 2021, section 3)."""

from collections.abc import Sequence

import numpy as np

from frag_os.core.arguments import Flags, Labels, Numbers
from frag_os.core.errors import InputError, require_positive
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.fragility.curves.curve import Curve, flags_of, log_of, one_sided_bound
from frag_os.fragility.curves.resampling import resample
from frag_os.fragility.fits.cloud import censoring_sides, power_law, reached, regress
from frag_os.fragility.fits.stripes import fit_failures

RECORDS = 11
MANY, FEW = 0.4, 0.2  # shares of collapses. The paper leaves ties open; here they count as more


def next_stripe(levels: Sequence[float], collapses: Sequence[float]) -> float:
    """Choose the second or the third level, from those so far and their shares of collapses."""
    if len(levels) == 1:
        return levels[0] * (1.3 if collapses[0] < MANY else 0.7)
    share = sum(collapses) / 2
    if share == 0:
        return 2 * levels[0]
    return 1.5 * levels[0] if share < FEW - 1e-12 else 0.7 * min(levels)


@public
def fit_few_stripes(
    im: Numbers,
    edp: Numbers,
    collapsed: Flags,
    capacity: float = 1.0,
    *,
    records: Labels,
    stripes: Labels | None = None,
    bounds: Numbers | None = None,
    seed: int | None = 0,
) -> Curve:
    """Fit a power law through the survivals of the stripes with under 20% of collapses, if there are two.

    Otherwise, or where its median would lie above those stripes and others collapse more, maximum likelihood.
    `stripes` labels each row's stripe, where `im` does not. `bounds` is as in `fit_cloud`.
    """
    require_positive("the capacity", capacity)
    log_im, is_collapsed = log_of("im", im), flags_of("collapsed", collapsed)
    draw_counts, record = resample(records, seed)
    _, stripe = np.unique(log_im if stripes is None else np.asarray(stripes), return_inverse=True)
    censoring = censoring_sides(bounds, len(log_im))
    if not log_im.shape == np.shape(edp) == is_collapsed.shape == record.shape == stripe.shape == censoring.shape:
        raise InputError("im, edp, collapsed and records differ in length. Give one of each an analysis.")
    demand = np.where(is_collapsed, capacity, np.asarray(edp, dtype=float))
    log_edp, has_few_collapses = log_of("edp", demand), np.bincount(stripe, is_collapsed) / np.bincount(stripe) < FEW
    failed = reached(demand, capacity, censoring * ~is_collapsed)
    if has_few_collapses.sum() >= 2:
        rows = has_few_collapses[stripe] & ~is_collapsed
        fit = regress(log_im, log_edp, censoring * rows, draw_counts[:, record] * rows)
        curve = power_law(fit, capacity, draw_counts.shape[1], np.exp(log_im[rows]))
        if has_few_collapses.all() or (curve.median and np.log(curve.median) <= log_im[rows].max()):
            if is_collapsed.any():
                message = (
                    f"the power law leaves out {is_collapsed.sum()} collapses, which is unsafe. The collapses "
                    'fit counts them: use refitted("collapses") in Python, or --fit collapses on a table.'
                )
                curve = curve.with_notices(Notice("collapses_left_out", message))
            return curve.with_notices(*bound.notices) if (bound := one_sided_bound(np.exp(log_im), failed)) else curve
    return fit_failures(im, failed, records, seed=seed)
