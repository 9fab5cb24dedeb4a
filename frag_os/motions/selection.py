"""This module scales records to a target, and chooses from a pool those that match it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frag_os.core.errors import InputError, require_positive
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.core.units import Array
from frag_os.motions.hazard.targets import ConditionalSpectrum, TargetSpectrum
from frag_os.motions.measures.ground import IntensityMeasure, Spectrum
from frag_os.motions.measures.spectra import PairRule, pair_spectrum
from frag_os.motions.measures.spectral import AvgSa
from frag_os.motions.record import Record
from frag_os.motions.sets.record_set import RecordSet

MAX_SCALE = 5.0
MATCHED_PERIODS = 30
#: Of the dispersion's misfit against the median's. Jayaram et al. (2011) match both; a code asks for the mean alone,
#: and a little weight keeps each record near it.
CONDITIONAL_WEIGHT, PLAIN_WEIGHT = 2.0, 0.1
MOST_MISFIT = 0.15  # root mean square, in ln Sa
LEAST_SHARE = 0.9  # of the target, for the mean spectrum (EN 1998-1, 3.2.3.1.2)
PASSES = 10


@dataclass(frozen=True, eq=False)
class Selection:
    """A selection holds the chosen records, already scaled, their spectra as [record, period], and their target."""

    records: RecordSet
    periods: Array
    spectra: Array
    target: Array
    target_dispersions: Array | None  # of a conditional spectrum

    @property
    def misfit(self) -> float:
        """The root mean square of ln(median / target)."""
        return _rms(np.log(self.spectra).mean(axis=0) - np.log(self.target))

    @property
    def dispersion_misfit(self) -> float | None:
        """The root mean square of the error in the dispersion, or None if the target has none."""
        wanted = self.target_dispersions
        return None if wanted is None else _rms(_dispersions(np.log(self.spectra)) - wanted)

    def table(self) -> pd.DataFrame:
        """Return the target and the records' median, mean and dispersion, with a row for each period."""
        logs = np.log(self.spectra)
        columns = {"period": self.periods, "target": self.target, "median": np.exp(logs.mean(axis=0))}
        columns |= {"mean": self.spectra.mean(axis=0), "dispersion": _dispersions(logs)}
        wanted = self.target_dispersions
        return pd.DataFrame(columns if wanted is None else columns | {"target_dispersion": wanted})

    def note_warnings(self) -> None:
        self.records.note_warnings()

    def __repr__(self) -> str:
        scales = [record.scale for record in self.records]
        text = f"{len(scales)} records, scaled by {min(scales):.3g} to {max(scales):.3g}; misfit {self.misfit:.3f}"
        text += "" if self.dispersion_misfit is None else f", and {self.dispersion_misfit:.3f} in the dispersion"
        return "\n".join([text, *(f"Warning: {notice}" for notice in self.records.notices)])


@public
def scale_records(
    records: RecordSet, target: Spectrum | float, im: IntensityMeasure, *, max_scale: float = MAX_SCALE
) -> RecordSet:
    """Scale each record to the `im` of a spectrum, or to a value of it.

    With AvgSa as the measure, that is the least-squares fit over its periods.
    """
    _require_pool(records, max_scale)
    level = im.of_spectrum(target) if callable(target) else target
    require_positive("the target", level)
    scaled = tuple(record.scaled(im.factor(im(record), level)) for record in records)
    name = f"{records.name}, scaled to {im.symbol} = {level:.3g} {im.unit}"
    return RecordSet(name, scaled, (*records.notices, *_overscaled(scaled, max_scale)))


@public
def select_records(
    pool: RecordSet,
    target: Spectrum | ConditionalSpectrum,
    count: int,
    *,
    between: tuple[float, float] | None = None,
    components: PairRule | None = None,
    max_scale: float = MAX_SCALE,
    seed: int | None = 0,
) -> Selection:
    """Choose `count` records by the greedy search of Jayaram et al. (2011), over the periods `between` two.

    For a conditional spectrum each is scaled to its level, and for any other by least squares. Records that need a
    factor above `max_scale` are taken only if there are too few others.
    """
    _require_pool(pool, max_scale)
    if not 1 <= count <= len(pool) or count % 1:
        raise InputError(f"{pool.name}: cannot choose {count:g} of its {len(pool)} records. Ask for 1 to {len(pool)}.")
    if between and not (len(between) == 2 and 0 < between[0] < between[1]):
        raise InputError(f"between is {between}. Give two rising periods above zero, as in (0.15, 2.0).")
    if isinstance(target, ConditionalSpectrum):
        if components not in (None, target.im.components):
            raise InputError("a conditional spectrum has the rule for components of its measure. Give it there.")
        low, high = between or (0, np.inf)
        if not (kept := (target.periods >= low) & (target.periods <= high)).any():
            raise InputError(f"the scenario has no period from {low:g} to {high:g} s. Widen the range.")
        periods, mean, covariance = target.periods[kept], target.mean[kept], target.covariance[np.ix_(kept, kept)]
        im, level, dispersions, weight = target.im, target.level, target.dispersions[kept], CONDITIONAL_WEIGHT
    else:
        periods = np.geomspace(*(between or _own_range(target)), MATCHED_PERIODS)
        mean, covariance = np.log(target(periods)), np.zeros((len(periods), len(periods)))
        im = AvgSa(periods.tolist(), components=components or "geomean")
        level, dispersions, weight = im.of_spectrum(target), None, PLAIN_WEIGHT
    factors = np.array([level / im(record) for record in pool])
    log_spectra = np.log(
        [pair_spectrum(record.components, periods, im.components) for record in pool] * factors[:, None]
    )
    total_factors = factors * [record.scale for record in pool]
    eligible = np.flatnonzero(total_factors <= max(max_scale, np.sort(total_factors)[int(count) - 1]))
    # The covariance is singular, which rules out Cholesky. Its symmetric root is the same on every machine.
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(values.clip(0)) @ vectors.T
    drawn = mean + np.random.default_rng(seed).standard_normal((int(count), len(periods))) @ root
    aimed_dispersions = np.zeros_like(mean) if dispersions is None else dispersions
    chosen = np.sort(eligible[_greedy_search(log_spectra[eligible], drawn, mean, aimed_dispersions, weight)])
    records = RecordSet(f"{count} of {pool.name}", tuple(pool[int(n)].scaled(factors[n]) for n in chosen))
    selection = Selection(records, periods, np.exp(log_spectra[chosen]), np.exp(mean), dispersions)
    notices = (*pool.notices, *_overscaled(records.records, max_scale), *_poor_match(selection))
    return replace(selection, records=replace(records, notices=notices))


def _greedy_search(logs: Array, drawn: Array, mean: Array, dispersions: Array, weight: float) -> list[int]:
    """Return the indices of the candidates whose logarithmic spectra together match the target best.

    The nearest to each drawn spectrum is taken first. Then each in turn gives way to the candidate that most improves
    the set.
    """
    chosen: list[int] = []
    for spectrum in drawn:
        distances = ((logs - spectrum) ** 2).sum(axis=1)
        distances[chosen] = np.inf
        chosen.append(int(distances.argmin()))
    gaps, count = logs - mean, len(chosen)
    for _ in range(PASSES):
        before = list(chosen)
        for n in range(count):
            others = chosen[:n] + chosen[n + 1 :]
            bias = (gaps[others].sum(axis=0) + gaps) / count
            variance = ((gaps[others] ** 2).sum(axis=0) + gaps**2 - count * bias**2) / max(count - 1, 1)
            errors = (bias**2 + weight * (np.sqrt(variance.clip(0)) - dispersions) ** 2).sum(axis=1)
            errors[others] = np.inf
            chosen[n] = int(errors.argmin())
        if chosen == before:
            break
    return chosen


def _own_range(target: Spectrum) -> tuple[float, float]:
    """Return the shortest and the longest period of a user's own spectrum."""
    if not isinstance(target, TargetSpectrum):
        raise InputError("this spectrum has no range of its own. Give the periods to match, as in between=(0.15, 2).")
    periods = np.asarray(target.periods)
    return periods[periods > 0][0], periods[-1]


def _require_pool(records: RecordSet, max_scale: float) -> None:
    require_positive("the largest scale factor", max_scale)
    if records.levels:
        raise InputError(f"{records.name}: its records are already chosen stripe by stripe. Give their pool.")


def _overscaled(records: Sequence[Record], max_scale: float) -> list[Notice]:
    """Return a warning if any record is scaled by more than the limit."""
    if not (over := [record for record in records if record.scale > max_scale * (1 + 1e-9)]):
        return []
    worst = max(over, key=lambda record: record.scale)
    message = (
        f"{len(over)} of {len(records)} records are scaled by more than {max_scale:g}, and {worst.name} by "
        f"{worst.scale:.3g}. That can bias the response: use stronger records."
    )
    return [Notice("scale_factor", message)]


def _poor_match(selection: Selection) -> list[Notice]:
    """Return a warning if the records miss the target's median, its dispersion or the code's lower bound."""
    faults, shares = [], selection.spectra.mean(axis=0) / selection.target
    for what, misfit in (("median", selection.misfit), ("dispersion", selection.dispersion_misfit or 0)):
        if misfit > MOST_MISFIT:
            faults.append(f"their {what} misses the target by {misfit:.2f}")
    if selection.target_dispersions is None and shares.min() < LEAST_SHARE:
        faults.append(f"their mean is {shares.min():.0%} of it at {selection.periods[shares.argmin()]:.2g} s")
    message = f"The records match the spectrum poorly: {', and '.join(faults)}. Use a larger pool, or fewer records."
    return [Notice("poor_match", message)] if faults else []


def _dispersions(logs: Array) -> Array:
    """Return the standard deviation over the records at each period."""
    return logs.std(axis=0, ddof=1 if len(logs) > 1 else 0)


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
