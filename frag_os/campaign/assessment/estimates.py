"""What a building's pushovers say with no time history: SPO2FRAG and N2."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.units import significant
from frag_os.esdof import Esdof
from frag_os.fragility import CurveSet, n2_target, spo2frag
from frag_os.fragility.pushover.n2 import Target
from frag_os.fragility.pushover.spo2frag import LEAST_BETA, critical_direction
from frag_os.motions import CodeSpectrum, HazardCurve, IntensityMeasure, RecordSet, Sa, response_spectrum
from frag_os.structure import Pushover

ASSUMED_SLOPE = 3.0  # of ln rate against ln im (EN 1998-1, 2.1)


def pushover_fragility(
    esdof: Esdof, records: RecordSet, im: IntensityMeasure, hazard: HazardCurve | None, beta_yield: float
) -> CurveSet:
    """Apply SPO2FRAG to each oscillator, in the study's measure. The one with the highest rate governs each state."""
    directions, by_oscillator = list(dict.fromkeys(oscillator.direction for oscillator in esdof.oscillators)), {}
    for oscillator in esdof.oscillators:
        name = (
            oscillator.direction
            if len(directions) == len(esdof.oscillators)
            else f"{oscillator.direction}, {oscillator.law.hysteresis.kind}"
        )
        own = spo2frag(replace(oscillator, notices=()), beta_yield=beta_yield)
        by_oscillator[name] = in_measure(own, oscillator.period, records, im, directions.index(oscillator.direction))
    curves, *others = by_oscillator.values()
    if not others:
        return curves
    levels = np.geomspace(1e-5, 1e3, 10)
    curves, chosen = critical_direction(by_oscillator, hazard or HazardCurve(levels, levels**-ASSUMED_SLOPE))
    governing = "; ".join(f"{state} along {name}" for state, name in chosen.items())
    assumptions = [f"Each state takes the direction with the highest annual rate: {governing}."]
    if not hazard:
        assumptions.append(f"No hazard curve was given, so its slope on log axes is taken as {ASSUMED_SLOPE:g}.")
    assumptions += dict.fromkeys(text for name in chosen.values() for text in by_oscillator[name].assumptions)
    return replace(curves, model="SPO2FRAG", assumptions=tuple(assumptions))


def in_measure(
    curves: CurveSet, period: float, records: RecordSet, im: IntensityMeasure, component: int = 0
) -> CurveSet:
    """Convert curves from Sa at an oscillator's period, in the component that shakes it, to a record's measure.

    The records' scatter in the ratio of the two joins β. That is exact for an elastic state, whose own β is 0.
    """
    if im.power != 1:
        raise InputError(f"{im.symbol} is not proportional to Sa, so SPO2FRAG cannot be converted to it. Use another.")
    pairs = len(records[0].components) == 2
    if im == Sa(significant(period, 3), components=im.components) and not pairs:
        return replace(curves, im=im.label(pairs=False))
    spectral = np.array([response_spectrum(record.components[component], [period])[0] for record in records])
    measured, label = np.array([im(record) for record in records]), im.label(pairs=pairs)
    factor, scatter, found = float(measured.mean() / spectral.mean()), float(np.log(measured / spectral).std()), {}
    for name, curve in curves.curves.items():
        beta = None if curve.beta is None else math.hypot(curve.beta, scatter)
        kept = tuple(n for n in curve.notices if n.code != "little_scatter" or (beta or 0) < LEAST_BETA)
        found[name] = replace(curve.scaled(factor).without_measure(), beta=beta, notices=kept)
    assumption = f"{label} over {curves.im} scatters by {scatter:.2f} among the records, which joins β in squares."
    return CurveSet(found, label, im.unit, curves.model, curves.model_notices, assumptions=(assumption,))


def n2_targets(esdof: Esdof, pushovers: Sequence[Pushover], spectrum: CodeSpectrum) -> dict[str, Target]:
    """Return the N2 target of each pushover by its name, such as +x."""
    own = {oscillator.direction: oscillator for oscillator in esdof.oscillators}
    return {
        push.name: n2_target(push.curve, spectrum, gamma=own[push.direction].gamma, mass=own[push.direction].mass)
        for push in pushovers
    }
