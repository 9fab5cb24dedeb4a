"""Miano et al. (2023): an infilled frame through 50 years of settlement, and its cloud curves from three states."""

from dataclasses import replace

import pandas as pd
from harness import ROOT, Run

import frag_os as fo
from frag_os.report import plot_variants

ESDOF = fo.Idealisation("uniform", "ntc", fo.Hysteresis("bilinear"), damping=0.05, sense="+")
FACTORS = [0.5, 1, 2, 4]  # unscaled, the far-field set is narrower than the paper's
PLANE = {"model": "plane-y"}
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
QUICK = PLANE | {"geometry": {"bays_x": [4.2], "bays_y": [3.9], "storey_heights": [3.4]}, "collapse_drift": 0.05}
QUICK |= {"settlement.rate": [0.001, 0.002]}

run = Run(__file__, __doc__)
published = run.data("years").set_index("state").year
records, plan = run.records(), fo.Cloud([1] if run.own_records else FACTORS)
records = records.strongest(min(len(records), 4 if run.quick else 150)).larger_components()


def frame(changes: dict[str, object]) -> fo.Building:
    keys = {"reading": {"": (QUICK if run.quick else {}) | changes}}
    (building,) = fo.grid_variants(ROOT / "models/rc/miano-3-storey.toml", keys).buildings.values()
    return replace(building, idealisation=ESDOF)


years = [{"First year of": "The paper"} | published.astype(str).to_dict()]
for name, changes in ({"This model": {}} | READINGS).items():
    first = fo.settlement_years(frame(changes), years=50).set_index("limit_state").loc[published.index]
    years.append(
        {"First year of": name}
        | {
            row.Index: f"after {row.years_analysed}"
            if pd.isna(row.year_beyond_gravity)
            else f"{row.year_beyond_gravity}, {row.member_beyond_gravity}"
            for row in first.itertuples()
        }
    )
run.table("years", pd.DataFrame(years))

building, results, oscillators = fo.beyond_gravity(frame({})), {}, []
for year in (0, *published):
    name = f"Year {year}"
    study = fo.Study(building.settled(years=year), records, direction="y", out=run.out / f"year-{year}", jobs=run.jobs)
    results[name], (oscillator,) = study.fragility(plan, on="esdof"), study.esdof.oscillators
    print(results[name])
    oscillators.append(
        {"Start": name, "T1 (s)": study.modes.period("y"), "T* (s)": oscillator.period}
        | {"Yield Sa (g)": oscillator.yield_acceleration}
        | {f"{state} (mm)": 1000 * oscillator.gamma * limit for state, limit in oscillator.limits.items()}
    )
run.table("oscillators", pd.DataFrame(oscillators))

curves = [
    {"State": state}
    | {f"{name}: median (g)": result[state].median for name, result in results.items()}
    | {f"{name}: β": result[state].beta for name, result in results.items()}
    for state in results["Year 0"].curves
]
run.table("curves", pd.DataFrame(curves))
run.figure("curves", plot_variants(results))
run.finish({name: [result] for name, result in results.items()})
