"""This module converts curves to another intensity measure (Ruggieri et al. 2021, section 7)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frag_os.core.arguments import MeasureName, Numbers
from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.fragility.curves.curve import log_of
from frag_os.fragility.curves.curve_set import CurveSet
from frag_os.fragility.results.fragility import Fragility

MOST_SCATTER = 0.15  # of ln(new / old) among the records


@public
def convert_by_means(curves: CurveSet, old: Numbers, new: Numbers, im: MeasureName, unit: str = "") -> CurveSet:
    """Multiply the medians by the mean of `new` over that of `old`, two measures of the same unscaled records.

    That is the inverse of equations 14 and 15 as printed. β is left as it is.
    """
    before, after = log_of("the old measure", old), log_of("the new measure", new)
    if before.shape != after.shape:
        raise InputError("the two measures differ in length. Give both for each record.")
    factor, notices = float(np.exp(after).mean() / np.exp(before).mean()), curves.notices
    if (scatter := np.std(after - before)) > MOST_SCATTER:
        message = (
            f"{im} over {curves.im} scatters by {scatter:.2f} among the records, which the converted β leaves out. "
            "Convert record by record, or use a nearer measure."
        )
        notices.append(Notice("conversion_scatter", message))
    scaled = {
        name: replace(curve.scaled(factor).without_measure(), notices=()) for name, curve in curves.curves.items()
    }
    # The new set finds again those that concern the order of its curves.
    kept = tuple(notice for notice in notices if notice.code not in ("out_of_order", "curves_cross"))
    return CurveSet(scaled, im, unit, curves.model, kept, assumptions=curves.assumptions)


@public
def convert_by_record(result: Fragility, ratios: Mapping[str, float], im: MeasureName, unit: str = "") -> Fragility:
    """Fit again, with each analysis at its record's new measure. `ratios` is new over old, by record's name."""
    if missing := sorted(set(map(str, result.analyses.record)) - set(ratios)):
        raise InputError(f"the record {missing[0]} has no ratio. Give one for every record.")
    factors = np.exp(log_of("the ratio", [ratios[str(name)] for name in result.analyses.record]))
    old = result.analyses
    analyses = old.assign(stripe=old.get("stripe", old.im), im=old.im * factors)
    curves = {name: curve.without_measure() for name, curve in result.curves.items()}
    return replace(result, analyses=analyses, curves=curves, beside=None, im=im, unit=unit).refitted()
