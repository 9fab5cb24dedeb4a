"""This module gives the horizontal spectra of EN 1998-1:2004 and NTC 2018. Accelerations are in g, and periods in s."""

import math
from dataclasses import dataclass, fields
from typing import Literal, overload

import numpy as np

from frag_os.core.errors import InputError, require_choice, require_positive
from frag_os.core.plain import Plain
from frag_os.core.public import public
from frag_os.core.units import Array

Soil = Literal["A", "B", "C", "D", "E"]
Topography = Literal["T1", "T2", "T3", "T4"]
Site = Literal["milan", "naples", "laquila"]

#: S, TB and TC by soil, for each type (EN 1998-1, tables 3.2 and 3.3).
EC8_SOILS = {
    1: {"A": (1, 0.15, 0.4), "B": (1.2, 0.15, 0.5), "C": (1.15, 0.2, 0.6), "D": (1.35, 0.2, 0.8),
        "E": (1.4, 0.15, 0.5)},
    2: {"A": (1, 0.05, 0.25), "B": (1.35, 0.05, 0.25), "C": (1.5, 0.1, 0.25), "D": (1.8, 0.1, 0.3),
        "E": (1.6, 0.05, 0.25)},
}  # fmt: skip
#: Ss = a - b F0 ag, between two bounds, and Cc = c Tc*^d (NTC 2018, 3.2.3.2.1).
NTC_SOILS = {
    "A": (1.0, 0.0, 1.0, 1.0, 1.0, 0.0),
    "B": (1.4, 0.4, 1.0, 1.2, 1.10, -0.20),
    "C": (1.7, 0.6, 1.0, 1.5, 1.05, -0.33),
    "D": (2.4, 1.5, 0.9, 1.8, 1.25, -0.50),
    "E": (2.0, 1.1, 1.0, 1.6, 1.15, -0.40),
}
NTC_TOPOGRAPHIES = {"T1": 1.0, "T2": 1.2, "T3": 1.2, "T4": 1.4}
#: ag, F0 and Tc* by return period, at the centres of Suzuki and Iervolino's (2019) cities (NTC 2008, annex B).
SITES = {
    "milan": {50: (0.0240, 2.551, 0.190), 475: (0.0496, 2.656, 0.280)},
    "naples": {50: (0.0593, 2.335, 0.312), 475: (0.1676, 2.373, 0.338)},
    "laquila": {50: (0.1039, 2.332, 0.281), 475: (0.2607, 2.364, 0.347)},
}
LEAST_DESIGN = 0.2  # of ag


@public
@dataclass(frozen=True)
class CodeSpectrum(Plain, tag="CodeSpectrum"):
    """This is a code's spectrum in g, which is called with a period or an array of them.

    The codes stop at 4 s; past that, the last branch goes on.
    """

    at_zero: float
    plateau: float
    tb: float
    tc: float
    td: float
    least: float = 0.0  # past the plateau

    def __post_init__(self) -> None:
        for field in fields(self)[:-1]:
            require_positive(field.name, getattr(self, field.name))
        if not self.tb <= self.tc <= self.td:
            raise InputError(f"the corners {self.tb:.3g}, {self.tc:.3g} and {self.td:.3g} s do not rise. Check Tc*.")

    @overload
    def __call__(self, periods: float) -> float: ...
    @overload
    def __call__(self, periods: Array | list[float]) -> Array: ...
    @public
    def __call__(self, periods: float | Array | list[float]) -> float | Array:
        t = np.asarray(periods, dtype=float)
        if not (np.isfinite(t) & (t >= 0)).all():
            raise InputError("a period is negative, or no number. Give periods from 0, in s.")
        falling = self.plateau * self.tc / np.maximum(t, self.tc) * self.td / np.maximum(t, self.td)
        rising = np.interp(t, [0, self.tb], [self.at_zero, self.plateau])
        values = np.where(t <= self.tc, rising, np.maximum(falling, self.least))
        return values if values.ndim else float(values)


@public
def ec8_spectrum(ag: float, soil: str, *, type: int = 1, damping: float = 0.05, q: float | None = None) -> CodeSpectrum:
    """Return the elastic spectrum (EN 1998-1, 3.2.2.2), or with a behaviour factor `q` the design one (3.2.2.5)."""
    _require_acceleration(ag)
    if type not in EC8_SOILS:
        raise InputError(f"type is {type!r}. Give 1 or 2.")
    require_choice("the soil", soil, EC8_SOILS[type])
    s, tb, tc = EC8_SOILS[type][soil]
    at_zero, least = (ag * s, 0.0) if q is None else (2 / 3 * ag * s, LEAST_DESIGN * ag)
    return CodeSpectrum(at_zero, 2.5 * ag * s * _eta(damping, q), tb, tc, 2.0 if type == 1 else 1.2, least)


@public
def ntc_spectrum(
    ag: float,
    f0: float,
    tc_star: float,
    soil: str,
    *,
    topography: str = "T1",
    damping: float = 0.05,
    q: float | None = None,
) -> CodeSpectrum:
    """Return the elastic spectrum (NTC 2018, 3.2.3.2.1), or with a behaviour factor `q` the design one (3.2.3.5)."""
    _require_acceleration(ag)
    if not 1 <= f0 <= 5:
        raise InputError(f"F0 is {f0:g}, where the code has about 2.5. Check Tc* too, which comes after it.")
    require_positive("tc_star", tc_star)
    require_choice("the soil", soil, NTC_SOILS)
    require_choice("the topography", topography, NTC_TOPOGRAPHIES)
    a, b, lowest, highest, c, d = NTC_SOILS[soil]
    peak = ag * min(max(a - b * f0 * ag, lowest), highest) * NTC_TOPOGRAPHIES[topography]
    tc = c * tc_star ** (1 + d)
    least = 0.0 if q is None else LEAST_DESIGN * ag
    return CodeSpectrum(peak, peak * f0 * _eta(damping, q), tc / 3, tc, 4 * ag + 1.6, least)


@public
def site_spectrum(
    site: str,
    soil: str,
    *,
    return_period: int = 475,
    topography: str = "T1",
    damping: float = 0.05,
    q: float | None = None,
) -> CodeSpectrum:
    """Return the NTC spectrum of a named site, for a return period of 475 or 50 years."""
    require_choice("the site", site, SITES)
    if return_period not in SITES[site]:
        raise InputError(f"return_period is {return_period!r}. Give 50 or 475, or ag, F0 and Tc* to ntc_spectrum.")
    return ntc_spectrum(*SITES[site][return_period], soil, topography=topography, damping=damping, q=q)


def _eta(damping: float, q: float | None) -> float:
    """Return the codes' factor η on the plateau, which corrects for damping or, in a design spectrum, is 1/q."""
    if not 0 <= damping < 1:
        raise InputError(f"damping is {damping:g}. Give a share of critical: 0.05 for 5%.")
    if q is None:
        return max(0.55, math.sqrt(0.10 / (0.05 + damping)))
    if not 1 <= q < math.inf:
        raise InputError(f"q is {q:g}. Give 1 or more.")
    if damping != 0.05:
        raise InputError("a design spectrum counts damping in q. Give one of the two.")
    return 1 / q


def _require_acceleration(ag: float) -> None:
    if not 0 < ag <= 1.5:
        raise InputError(f"ag is {ag:g}. Give it in g, above 0 and up to 1.5.")
