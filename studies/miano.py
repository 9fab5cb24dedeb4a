"""Miano et al. (2023): an infilled frame through 50 years of settlement, and its cloud curves from three states."""

from dataclasses import replace

import pandas as pd
from harness import ROOT, StudyRun

import frag_os as fo
from frag_os.fragility import CurveSet
from frag_os.report import plot_variants

ESDOF = fo.Idealisation("uniform", "ntc", fo.Hysteresis("bilinear"), damping=0.05, sense="+")
FACTORS = [0.5, 1, 2, 4]  # unscaled, the far-field set is narrower than the paper's
PLANE = {"model": "plane-y"}
#: Limit states that the infills alone set.
PANELS = [
    {"name": state, "members": "infills", "reaches": "peak_strength", "fraction": fraction}
    for state, fraction in (("DS1", 0.3), ("DS2", 1.0))
]
#: Other readings of the paper, to see which could give its years. No curve rests on them.
READINGS = {
    "Its plane model": PLANE,
    "Plane, linear up to yield": PLANE | {"hinges.cracking": False},
    "Plane, judged by its infills alone": PLANE | {"damage_scale": None, "limit_states": PANELS},
    "Plane, without infills": PLANE | {"infills": None},
}
#: The changes that make a quick run's frame one small bay.
QUICK = PLANE | {
    "geometry": {"bays_x": [4.2], "bays_y": [3.9], "storey_heights": [3.4]},
    "collapse_drift": 0.05,
    "settlement.rate": [0.001, 0.002],
}


def frame(changes: dict[str, object]) -> fo.Building:
    """Load the paper's frame with some of its keys changed, and with the paper's way of fitting an oscillator."""
    only_variant = {"reading": {"": changes}}
    (building,) = fo.grid_variants(ROOT / "models/rc/miano-3-storey.toml", only_variant).buildings.values()
    return replace(building, idealisation=ESDOF)


def first_years(building: fo.Building, states: pd.Index) -> dict[str, str]:
    """Give the first year in which settlement brings each state, and the member in which it does."""
    cells = {}
    for row in fo.settlement_years(building, years=50).set_index("limit_state").loc[states].itertuples():
        if pd.isna(row.year_beyond_gravity):
            cells[row.Index] = f"after {row.years_analysed}"
        else:
            cells[row.Index] = f"{row.year_beyond_gravity}, {row.member_beyond_gravity}"
    return cells


def oscillator_row(start: str, study: fo.Study) -> dict[str, object]:
    """Give the periods and the strength of a settled frame, and its roof displacement at each limit state."""
    (oscillator,) = study.esdof.oscillators
    row = {
        "Start": start,
        "T1 (s)": study.modes.period("y"),
        "T* (s)": oscillator.period,
        "Yield Sa (g)": oscillator.yield_acceleration,
    }
    return row | {f"{state} (mm)": 1000 * oscillator.gamma * limit for state, limit in oscillator.limits.items()}


def curves_table(results: dict[str, CurveSet]) -> pd.DataFrame:
    """Tabulate each state's median from every start, and then its β."""
    rows = []
    for state in results["Year 0"].curves:
        medians = {f"{start}: median (g)": result[state].median for start, result in results.items()}
        betas = {f"{start}: β": result[state].beta for start, result in results.items()}
        rows.append({"State": state, **medians, **betas})
    return pd.DataFrame(rows)


run = StudyRun(__file__, __doc__)
published = run.data("years").set_index("state").year
shrunk = QUICK if run.quick else {}
plan = fo.Cloud([1] if run.own_records else FACTORS)
records = run.records()
records = records.strongest(min(len(records), 4 if run.quick else 150)).larger_components()

# The years in which settlement alone brings each state.
years = [{"First year of": "The paper"} | published.astype(str).to_dict()]
for reading, changes in ({"This model": {}} | READINGS).items():
    years.append({"First year of": reading} | first_years(frame(shrunk | changes), published.index))
run.table("years", pd.DataFrame(years))

# The curves of the frame as it was built, and as it has settled by each of the paper's years.
building = fo.beyond_gravity(frame(shrunk))
results, oscillators = {}, []
for year in (0, *published):
    start = f"Year {year}"
    study = fo.Study(building.settled(years=year), records, direction="y", out=run.out / f"year-{year}", jobs=run.jobs)
    results[start] = study.fragility(plan, on="esdof")
    print(results[start])
    oscillators.append(oscillator_row(start, study))
run.table("oscillators", pd.DataFrame(oscillators))
run.table("curves", curves_table(results))
run.figure("curves", plot_variants(results))
run.finish({start: [result] for start, result in results.items()})
