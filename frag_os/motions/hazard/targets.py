"""A target spectrum is the user's own, or a conditional spectrum from a scenario."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from frag_os.core.arguments import Numbers
from frag_os.core.errors import InputError, located, require_choice, require_positive
from frag_os.core.public import public
from frag_os.core.units import ACCELERATION_IN_G, Array, acceleration_unit
from frag_os.files.columns import read_columns
from frag_os.files.headers import unit_in
from frag_os.files.multiples import require_no_multiple
from frag_os.files.tables import read_table
from frag_os.motions.measures.ground import IntensityMeasure
from frag_os.motions.measures.spectral import AvgSa, Sa

CORRELATED_PERIODS = (0.01, 10.0)  # s
MOST_ORDINATE = 15.0  # g
MOST_DISPERSION = 2.0


@public
@dataclass(frozen=True, eq=False)
class TargetSpectrum:
    """This is a user's spectrum in g at 5% damping.

    It is called with periods, and is straight between points in log-log.
    """

    periods: Numbers
    ordinates: Numbers

    def __post_init__(self) -> None:
        periods, ordinates = _by_period(self.periods, self.ordinates)
        if ordinates.max() > MOST_ORDINATE:
            raise InputError(f"the spectrum reaches {ordinates.max():.3g} g. Check its units.")
        object.__setattr__(self, "periods", periods)
        object.__setattr__(self, "ordinates", ordinates)

    @public
    def __call__(self, periods: ArrayLike) -> Array:
        tabulated, ordinates = np.asarray(self.periods), np.asarray(self.ordinates)
        wanted, first = _within(periods, tabulated), tabulated[tabulated > 0][0]
        beyond = np.exp(
            np.interp(
                np.log(np.maximum(wanted, first)), np.log(tabulated[tabulated > 0]), np.log(ordinates[tabulated > 0])
            )
        )
        return np.where(
            wanted < first, np.interp(wanted, tabulated, ordinates), beyond
        )  # a period of 0 has no logarithm


@dataclass(frozen=True, eq=False)
class ConditionalSpectrum:
    """This holds the mean and covariance of ln Sa, given that `im` is at `level`."""

    im: IntensityMeasure
    level: float
    epsilon: float
    periods: Array
    mean: Array
    covariance: Array

    @property
    def medians(self) -> Array:
        """The conditional median of Sa at each period, in g."""
        return np.exp(self.mean)

    @property
    def dispersions(self) -> Array:
        """The conditional standard deviation of ln Sa at each period."""
        return np.sqrt(np.diag(self.covariance).clip(0))


@public
@dataclass(frozen=True, eq=False)
class Scenario:
    """A ground-motion model predicts these for one earthquake and site: the median of Sa in g, and the σ of ln Sa."""

    periods: Numbers
    medians: Numbers
    dispersions: Numbers

    def __post_init__(self) -> None:
        TargetSpectrum(self.periods, self.medians)
        if (most := _by_period(self.periods, self.dispersions)[1].max()) > MOST_DISPERSION:
            raise InputError(f"a dispersion is {most:g}. Give the standard deviation of ln Sa, which is near 0.6.")

    @public
    def given(self, im: IntensityMeasure, level: float) -> ConditionalSpectrum:
        """Return the spectrum conditional on a level of Sa (Baker 2011) or of AvgSa (Kohrangi et al. 2017).

        It has the measure's periods, and those of the scenario from 0.01 to 10 s.
        """
        if not isinstance(im, Sa | AvgSa) or getattr(im, "damping", 0.05) != 0.05:
            raise InputError(f"no spectrum is conditioned on {im.symbol}. Use Sa or AvgSa, at 5% damping.")
        require_positive("the level", level)
        tabulated, sigmas = _by_period(self.periods, self.dispersions)
        conditioning = _within(im.own_periods(), np.array(CORRELATED_PERIODS))
        periods = np.union1d(
            tabulated[(tabulated >= CORRELATED_PERIODS[0]) & (tabulated <= CORRELATED_PERIODS[1])], conditioning
        )
        mean = np.log(TargetSpectrum(self.periods, self.medians)(periods))
        sigma = np.interp(np.log(periods), np.log(tabulated[tabulated > 0]), sigmas[tabulated > 0])
        covariance = correlation(periods[:, None], periods) * np.outer(sigma, sigma)
        # ln IM is a weighted sum of the ordinates' logarithms, so both cases are one conditional normal.
        weights = (periods[:, None] == conditioning).mean(axis=1)
        shared = covariance @ weights
        deviation = float(np.sqrt(weights @ shared))
        epsilon = float(np.log(level) - weights @ mean) / deviation
        covariance -= np.outer(shared, shared) / deviation**2
        return ConditionalSpectrum(im, level, epsilon, periods, mean + shared / deviation * epsilon, covariance)


def correlation(one: ArrayLike, other: ArrayLike) -> Array:
    """Return the correlation of ln Sa at two periods from 0.01 to 10 s (Baker and Jayaram 2008)."""
    a, b = np.minimum(one, other), np.maximum(one, other)
    c1 = 1 - np.cos(np.pi / 2 - 0.366 * np.log(b / np.maximum(a, 0.109)))
    c2 = 1 - 0.105 * (1 - 1 / (1 + np.exp(100 * np.minimum(b, 0.2) - 5))) * (b - a) / (b - 0.0099)
    c4 = c1 + 0.5 * (np.sqrt(c1) - c1) * (1 + np.cos(np.pi * a / 0.109))
    return np.select([b < 0.109, a > 0.109, b < 0.2], [c2, c1, np.minimum(c2, c4)], c4)


@public
def read_spectrum(path: str | Path, *, units: str | None = None) -> TargetSpectrum:
    """Read two columns: the period in s, and Sa in the `units` that are given or that its heading states."""
    table = read_table(Path(path)).without_remarks()
    values, headings = table.matrix(), table.headings or ("", "")
    with located(path):
        if values.shape[1] != 2:
            raise InputError(f"it has {values.shape[1]} columns. Keep two: the period, and Sa.")
        if re.search(r"freq|hz\b|displ|veloc|\bp?s[dv]\b|\bms\b", " ".join(headings), re.IGNORECASE):
            raise InputError(f"its columns are {' and '.join(headings)}. Give the period in s, and Sa.")
        for heading in headings:
            require_no_multiple(heading)
        period, sa = (1, 0) if re.match(r"(?i)per|t\b", headings[1]) else (0, 1)
        return TargetSpectrum(values[:, period], values[:, sa] * _in_g(unit_in(headings[sa]), units))


@public
def read_scenario(path: str | Path, *, units: str | None = None) -> Scenario:
    """Read the columns period, median and dispersion. The medians' `units` are given, or stand in their heading."""
    table = read_columns(Path(path), ("period", "median", "dispersion"))
    periods, medians, dispersions = (table.numbers(name) for name in ("period", "median", "dispersion"))
    with located(path):
        require_choice("the unit of the periods", table.units.get("period", "s").lower(), ("s", "sec"))
        require_choice("the unit of the dispersions", table.units.get("dispersion", "ln").lower(), ("ln", "-"))
        return Scenario(periods, medians * _in_g(table.units.get("median"), units), dispersions)


def _in_g(stated: str | None, given: str | None) -> float:
    """Return the factor that turns Sa into g, from the unit that the file states or that the user gives."""
    units = {acceleration_unit(unit) or unit for unit in (stated, given) if unit}
    if not units:
        raise InputError("it does not state the units of Sa. Add (g), (m/s2) or (cm/s2) to the heading, or give units.")
    if len(units) > 1:
        raise InputError(f"it is in {stated}, but {given} was given. Leave the units out.")
    require_choice("the unit of Sa", unit := units.pop(), ACCELERATION_IN_G)
    return ACCELERATION_IN_G[unit]


def _by_period(periods: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    """Check a spectrum's periods and values, and return them by rising period. A corner may be listed twice."""
    period_array, value_array = np.asarray(periods, dtype=float), np.asarray(values, dtype=float)
    if period_array.ndim != 1 or period_array.shape != value_array.shape or len(set(period_array)) < 2:
        raise InputError("a spectrum needs two periods or more, and one value for each.")
    if not (np.isfinite([period_array, value_array]).all() and period_array.min() >= 0 and value_array.min() > 0):
        raise InputError("a period is negative, or a value is not above zero. Give Sa itself, not its logarithm.")
    period_array, value_array = np.unique([period_array, value_array], axis=1)
    if len(twice := period_array[1:][np.diff(period_array) == 0]):
        raise InputError(f"the period {twice[0]:g} s has two values. Give one spectrum, with the periods first.")
    return period_array, value_array


def _within(periods: ArrayLike, tabulated: Array) -> Array:
    """Return the periods as an array, and refuse any outside the range of the spectrum's own."""
    wanted = np.asarray(periods, dtype=float)
    if len(outside := wanted[~((wanted >= tabulated[0] * (1 - 1e-9)) & (wanted <= tabulated[-1] * (1 + 1e-9)))]):
        raise InputError(
            f"the spectrum runs from {tabulated[0]:g} to {tabulated[-1]:g} s, and is needed at {outside[0]:g} s. "
            "Extend it, or keep within it."
        )
    return wanted
