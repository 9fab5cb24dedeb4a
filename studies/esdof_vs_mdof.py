"""Every shipped typology and limit state: the plain ESDoF, SPO2FRAG and the corrected ESDoF, over the full model."""

import pandas as pd
from charts import ratio_chart
from harness import ROOT, StudyRun, cell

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
CLOSE = 0.15  # the error in a median up to which an estimate counts as agreeing with the full model


def ratio_text(ratio: float, low: float, high: float) -> str:
    """Write a ratio with any interval. What is unknown shows as a question mark."""
    text = f"{ratio:.2f}"
    if pd.notna(low) or pd.notna(high):
        text += f" ({low:.2f}–{high:.2f})"
    return text.replace("nan", "?")


def ratios_table(ratios: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """Tabulate the full model's median or beta for each building and state, with each estimate's ratio to it."""
    columns = [f"{quantity}_ratio", f"{quantity}_ratio_low", f"{quantity}_ratio_high"]
    rows = pd.DataFrame(
        {
            "Building": ratios.building,
            "Limit state": ratios.limit_state,
            "MDoF": ratios[f"mdof_{quantity}"].map(cell),
            "model": ratios.model,
            "text": [ratio_text(*numbers) for numbers in ratios[columns].to_numpy()],
        }
    ).set_index(["Building", "Limit state", "MDoF"])
    by_model = {model: of_model.text for model, of_model in rows.groupby("model", sort=False)}
    return pd.DataFrame(by_model).reset_index()


def summary_table(ratios: pd.DataFrame) -> pd.DataFrame:
    """Count the states in which each estimate is close to the full model, above it and below it."""
    rows = []
    for model, of_model in ratios.groupby("model", sort=False):
        error = of_model.median_ratio - 1
        rows.append(
            {
                "Model": model,
                "States": len(of_model),
                "Within 15%": (error.abs() <= CLOSE).sum(),
                "Higher (unsafe)": (error > CLOSE).sum(),
                "Lower": (error < -CLOSE).sum(),
                "No ratio": error.isna().sum(),
                "Least ratio": of_model.median_ratio.min(),
                "Greatest": of_model.median_ratio.max(),
                "β ratio, median": of_model.beta_ratio.median(),
            }
        )
    return pd.DataFrame(rows)


run = StudyRun(__file__, __doc__)
buildings, records, budget = BUILDINGS, run.records().trimmed(), 40
if run.quick:
    buildings, records, budget = {"RC": "rc/starter"}, records.first(6).trimmed(0.1, 0.6), 12

comparisons = {}
campaigns = {"Full models": [], "ESDoFs": [], "Full models, to correct the ESDoFs": []}
for name, file in buildings.items():
    building = fo.load_building(ROOT / "models" / f"{file}.toml")
    out = run.out / file.replace("/", "-")
    study = fo.Study(building, records, out=out, jobs=run.jobs, cross_check=not run.quick)
    full = study.fragility(engine="compiled")
    plain = study.fragility(on="esdof")
    corrected = study.fragility(budget=budget, engine="compiled")
    comparisons[name] = [fo.compare(full, estimate) for estimate in (plain, study.spo2frag(), corrected)]
    campaigns["Full models"].append(full)
    campaigns["ESDoFs"].append(plain)
    campaigns["Full models, to correct the ESDoFs"].append(corrected)
    if not run.quick:
        study.report()

ratios = pd.concat(
    comparison.table().assign(building=name, model=comparison.esdof.model)
    for name, of_building in comparisons.items()
    for comparison in of_building
).reset_index(drop=True)
ratios.to_csv(run.out / "ratios.csv", index=False)
run.table("medians", ratios_table(ratios, "median"))
run.table("betas", ratios_table(ratios, "beta"))
run.table("summary", summary_table(ratios))
run.figure("ratios", ratio_chart(comparisons, CLOSE))
run.finish(campaigns)
