"""This module gives the names that hazard programs give to Sa averaged over periods."""

import numpy as np

from frag_os.core.units import significant

#: As in AvgSA, avg_Sa, Sa_avg2, Sa,avg and "average spectral acceleration". It is matched in any letter case.
AVERAGE = (
    r"(?<![a-z])(?:(?:avg|ave?|averaged?)\.?[ _-]?(?:p?sa|spectral[ _]acc[a-z]*)"
    r"|p?sa[ _,.-]{0,2}\{?(?:averaged?|avg|ave?)\}?)"
    r"(?![a-z])(?:[_-]?[23](?![\d.,]\d|\d))?"
)
#: The ends of OpenQuake's Sa_avg2(T) and Sa_avg3(T), as multiples of T (Aristeidou, Shahnazaryan and O'Reilly).
BANDS = {"sa_avg2": (0.2, 2.0), "sa_avg3": (0.2, 3.0)}
BAND_PERIODS = 10


def band_periods(band: str, period: float) -> tuple[float, ...]:
    """Return the evenly spaced periods over which Sa_avg2 or Sa_avg3 of a period is the geometric mean."""
    return tuple(significant(factor * period, 4) for factor in np.linspace(*BANDS[band], BAND_PERIODS))
