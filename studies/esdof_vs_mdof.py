"""Every shipped typology and limit state: the plain ESDoF, SPO2FRAG and the corrected ESDoF, over the full model."""

import pandas as pd
from charts import ratio_chart
from harness import ROOT, Run, cell

import frag_os as fo

BUILDINGS = {
    "RC, bare": "rc/ntc-3-storey-bare",
    "RC, infilled": "rc/infilled-3-storey",
    "RC, infilled, gravity design": "rc/ante71-4-storey-infilled",
    "RC, pilotis": "rc/ntc-6-storey-pilotis",
    "RC, L-shaped school": "rc/school-l-plan",
    "Masonry house": "masonry/house-2-storey",
    "Masonry, five grades": "masonry/starter",
    "Steel hall": "steel/geometry-1",
    "Precast hall": "precast/geometry-1",
}
CLOSE = 0.15

run = Run(__file__, __doc__)
records = run.records().trimmed()
if run.quick:
    BUILDINGS, records = {"RC": "rc/starter"}, records.first(6).trimmed(0.1, 0.6)

comparisons, campaigns = {}, {"Full models": [], "ESDoFs": [], "Full models, to correct the ESDoFs": []}
for name, file in BUILDINGS.items():
    building, out = fo.load_building(ROOT / "models" / f"{file}.toml"), run.out / file.replace("/", "-")
    study = fo.Study(building, records, out=out, jobs=run.jobs, cross_check=not run.quick)
    full, plain = study.fragility(engine="compiled"), study.fragility(on="esdof")
    corrected = study.fragility(budget=12 if run.quick else 40, engine="compiled")
    comparisons[name] = [fo.compare(full, quick) for quick in (plain, study.spo2frag(), corrected)]
    for group, result in zip(campaigns.values(), (full, plain, corrected), strict=True):
        group.append(result)
    if not run.quick:
        study.report()

ratios = pd.concat(c.table().assign(building=n, model=c.esdof.model) for n, own in comparisons.items() for c in own)
ratios.to_csv(run.out / "ratios.csv", index=False)
ratios = ratios.rename(columns={"building": "Building", "limit_state": "Limit state"})
for name in ("median", "beta"):
    ratio, low, high = (ratios[f"{name}_ratio{end}"].map("{:.2f}".format) for end in ("", "_low", "_high"))
    text = (ratio + " (" + low + "–" + high + ")").str.replace(" (nan–nan)", "").str.replace("nan", "?")
    rows = ratios.assign(text=text, MDoF=ratios[f"mdof_{name}"].map(cell))
    by_model = rows.set_index(["Building", "Limit state", "MDoF"]).groupby("model", sort=False).text
    run.table(f"{name}s", pd.DataFrame(dict(list(by_model))).reset_index())

summary = []
for model, own in ratios.groupby("model", sort=False):
    error = own.median_ratio - 1
    counts = {"Within 15%": error.abs() <= CLOSE, "Higher (unsafe)": error > CLOSE, "Lower": error < -CLOSE}
    summary.append(
        {"Model": model, "States": len(own)}
        | {label: met.sum() for label, met in (counts | {"No ratio": error.isna()}).items()}
        | {"Least ratio": own.median_ratio.min(), "Greatest": own.median_ratio.max()}
        | {"β ratio, median": own.beta_ratio.median()}
    )
run.table("summary", pd.DataFrame(summary))
run.figure("ratios", ratio_chart(comparisons, CLOSE))
run.finish(campaigns)
