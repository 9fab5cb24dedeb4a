"""This module writes pelicun's table of component fragilities, with a building as one component."""

from collections.abc import Mapping

import pandas as pd

from frag_os.core.notices import Notice
from frag_os.fragility import CurveSet
from frag_os.report.exports.common import checked_measure, identifiers, lognormals

UNITS = {"pga": "g", "sa": "g", "pgv": "m/s", "sd": "m"}
DEMANDS = {
    "pga": "Peak Ground Acceleration",
    "sa": "Spectral Acceleration",
    "pgv": "Peak Ground Velocity",
    "sd": "Spectral Displacement",
}


def components(models: Mapping[str, CurveSet]) -> tuple[str, list[Notice]]:
    """Return a file with a component for each model, and any warnings."""
    rows, notices = [], []
    for name, component in identifiers(models, ".").items():  # pelicun splits its labels at hyphens
        measure, measure_notices = checked_measure(models[name], "pelicun", UNITS)
        curves, curve_notices = lognormals(models[name])
        row: dict[str, object] = {
            "ID": component,
            "Incomplete": 0,
            "Demand-Type": DEMANDS[measure.kind] + "".join(f"|{period}" for period in measure.periods),
            "Demand-Unit": UNITS[measure.kind].replace("/", "p"),
            "Demand-Offset": 0,
            "Demand-Directional": 1,  # with 0, pelicun multiplies the demand by 1.2
        }
        for number, (median, beta) in enumerate(curves, 1):
            row |= {f"LS{number}-Family": "lognormal", f"LS{number}-Theta_0": median, f"LS{number}-Theta_1": beta}
        rows.append(row)
        notices += measure_notices + curve_notices
    return pd.DataFrame(rows).to_csv(index=False, lineterminator="\n", float_format="%.8g"), notices
