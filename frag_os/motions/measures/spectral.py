"""This module defines intensity measures that follow from a response spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from frag_os.core.arguments import Periods
from frag_os.core.errors import InputError, require_choice, require_positive
from frag_os.core.public import public
from frag_os.core.units import Array, G, significant
from frag_os.motions.measures.ground import IntensityMeasure, Spectrum
from frag_os.motions.measures.spectra import pair_spectrum
from frag_os.motions.record import Record

AVERAGED_PERIODS = 10  # in a range
AROUND_T1 = (0.2, 3.0)


@dataclass(frozen=True)
class SpectralMeasure(IntensityMeasure, tag="SpectralMeasure"):
    """This is an intensity measure that follows from the spectral accelerations at some periods."""

    @public
    def __call__(self, record: Record) -> float:
        """Return a record's intensity. RotD is taken period by period, and the larger component once for all."""
        damping, periods = getattr(self, "damping", 0.05), self.own_periods()
        if self.components in ("rotd50", "rotd100"):
            return self.of_ordinates(pair_spectrum(record.components, periods, self.components, damping))
        values = [self.of_ordinates(pair_spectrum([c], periods, "larger", damping)) for c in record.components]
        return max(values) if self.components == "larger" else float(np.prod(values) ** (1 / len(values)))

    @public
    def of_spectrum(self, spectrum: Spectrum) -> float:
        if getattr(self, "damping", 0.05) != 0.05:
            raise InputError(f"a target spectrum is at 5% damping, but {self.symbol} is not. Leave the damping out.")
        return self.of_ordinates(spectrum(self.own_periods()))

    def own_periods(self) -> Array:
        """Return the periods at which the measure reads the spectrum."""
        raise NotImplementedError

    def of_ordinates(self, ordinates: Array) -> float:
        """Return the intensity from Sa at those periods, which by default is their geometric mean."""
        return float(np.prod(ordinates ** (1 / len(ordinates))))

    def _no_period_error(self, example: str) -> InputError:
        """Return the error for a measure that still waits for a building's periods."""
        return InputError(f"{self.symbol} has no period outside a study. Give one, as in {example}.")


@dataclass(frozen=True)
class _AtOnePeriod(SpectralMeasure, tag="_AtOnePeriod"):
    """This is a measure that reads the spectrum at one period and one damping ratio."""

    period: float | Literal["T1"] = "T1"
    damping: float = 0.05

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.period, str):
            require_choice("the period", self.period, ["T1"])
        else:
            require_positive(f"the period of {type(self).__name__}", self.period)

    def own_periods(self) -> Array:
        if self.period == "T1":
            raise self._no_period_error(f"{type(self).__name__}(0.5)")
        return np.array([self.period], dtype=float)

    @public
    def bound(self, first_period: float, modal_periods: Sequence[float] = ()) -> IntensityMeasure:
        # Rounded, so that the period that is printed is the one that was used.
        return replace(self, period=significant(first_period, 3)) if self.period == "T1" else self

    @property
    def symbol(self) -> str:
        period = self.period if self.period == "T1" else f"{self.period:g} s"
        damping = "" if self.damping == 0.05 else f", {100 * self.damping:g}%"
        return f"{type(self).__name__}({period}{damping})"

    @property
    def arguments(self) -> list[str]:
        return [str(self.period)] + ([] if self.damping == 0.05 else [f"{100 * self.damping:g}%"])


@public
@dataclass(frozen=True)
class Sa(_AtOnePeriod, tag="Sa"):
    """This is the spectral pseudo-acceleration in g, at a period in seconds or at the building's own, "T1"."""


@public
@dataclass(frozen=True)
class Sd(_AtOnePeriod, tag="Sd"):
    """This is the spectral displacement in m, at a period in seconds or at the building's own, "T1"."""

    unit: ClassVar[str] = "m"

    def of_ordinates(self, ordinates: Array) -> float:
        return float(ordinates[0] * G * (self.own_periods()[0] / (2 * np.pi)) ** 2)


@public
@dataclass(frozen=True)
class AvgSa(SpectralMeasure, tag="AvgSa"):
    """AvgSa is the geometric mean of Sa at some periods, by default ten from 0.2 to 3 times the building's T1."""

    periods: Periods = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "periods", tuple(sorted(float(period) for period in np.atleast_1d(self.periods))))
        for period in self.periods:
            require_positive("a period of AvgSa", period)

    def own_periods(self) -> Array:
        if not self.periods:
            raise self._no_period_error("AvgSa(0.3,0.5,1)")
        return np.array(self.periods)

    @public
    def bound(self, first_period: float, modal_periods: Sequence[float] = ()) -> IntensityMeasure:
        if self.periods:
            return self
        first = significant(first_period, 3)
        return replace(self, periods=log_spaced_periods(AROUND_T1[0] * first, AROUND_T1[1] * first))

    @property
    def symbol(self) -> str:
        if len(self.periods) == AVERAGED_PERIODS and self.periods == log_spaced_periods(
            self.periods[0], self.periods[-1]
        ):
            return f"AvgSa({self.periods[0]:g} to {self.periods[-1]:g} s)"
        return f"AvgSa({', '.join(f'{period:g}' for period in self.periods)} s)" if self.periods else "AvgSa"

    @property
    def arguments(self) -> list[str]:
        return [repr(period) for period in self.periods]


@public
@dataclass(frozen=True)
class AvgSa3(SpectralMeasure, tag="AvgSa3"):
    """This is the geometric mean of Sa at the building's three longest periods (Ruggieri et al. 2021, eq. 2 and 4)."""

    def own_periods(self) -> Array:
        raise self._no_period_error("AvgSa(0.45,0.5,0.6)")

    @public
    def bound(self, first_period: float, modal_periods: Sequence[float] = ()) -> IntensityMeasure:
        periods = list(modal_periods[:3]) or [first_period]
        return AvgSa([significant(period, 3) for period in periods], components=self.components)


@public
@dataclass(frozen=True)
class Housner(SpectralMeasure, tag="Housner"):
    """This is the integral of the 5% pseudo-velocity spectrum from 0.1 to 2.5 s (Housner 1952)."""

    unit: ClassVar[str] = "m"

    def own_periods(self) -> Array:
        return np.linspace(0.1, 2.5, 241)

    def of_ordinates(self, ordinates: Array) -> float:
        periods = self.own_periods()
        return float(np.trapezoid(ordinates * G * periods / (2 * np.pi), periods))


def log_spaced_periods(shortest: float, longest: float) -> tuple[float, ...]:
    """Return ten periods that are evenly spaced in their logarithm, to three digits."""
    require_positive("the shortest period", shortest)
    require_positive("the span of the periods", longest - shortest)
    ends = significant(shortest, 3), significant(longest, 3)
    return tuple(significant(period, 3) for period in np.geomspace(*ends, AVERAGED_PERIODS))
