"""Miano et al. (2023): an infilled frame through 50 years of settlement, and its cloud curves from three states."""

from dataclasses import replace

import pandas as pd
from harness import ROOT, Run

import frag_os as fo
from frag_os.report import plot_pushover, plot_variants

ESDOF = fo.Idealisation("uniform", "ntc", fo.Hysteresis("bilinear"), damping=0.05, sense="+")
FACTORS = [0.5, 1, 2, 4]  # unscaled, the far-field set is narrower than the paper's
SMALL = {"model": "plane-y", "geometry": {"bays_x": [4.0], "bays_y": [11.8 / 3], "storey_heights": [3.4]}}

run = Run(__file__, __doc__)
published = run.data("years").set_index("state").year
records, plan = run.records(), fo.Cloud([1] if run.own_records else FACTORS)
records = records.strongest(min(len(records), 4 if run.quick else 150)).larger_components()


def frame(changes: dict[str, object]) -> fo.Building:
    keys = {"changes": {"": (SMALL if run.quick else {}) | changes}}
    (building,) = fo.grid_variants(ROOT / "models/rc/miano-3-storey.toml", keys).buildings.values()
    return replace(building, idealisation=ESDOF)


building = fo.beyond_gravity(frame({}))
results, oscillators, curves, pushed = {}, [], [], {}
for year in (0, *published):
    name = f"Year {year}"
    study = fo.Study(building.settled(years=year), records, direction="y", out=run.out / name, jobs=run.jobs)
    results[name], (oscillator,), (pushover,) = study.fragility(plan, on="esdof"), study.esdof.oscillators, study.pushovers
    print(results[name])
    pushed[name] = pushover.curve
    oscillators.append(
        {"Start": name, "T1 (s)": study.modes.period("y"), "T* (s)": oscillator.period}
        | {"Sa_y (g)": oscillator.yield_acceleration}
        | {f"{state} (mm)": 1000 * oscillator.gamma * limit for state, limit in oscillator.limits.items()}
    )

run.table("oscillators", pd.DataFrame(oscillators))
run.figure("pushovers", plot_pushover(pushed))
run.figure("curves", plot_variants(results))
run.finish({name: [result] for name, result in results.items()})
