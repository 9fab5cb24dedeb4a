"""Masi et al. (2015): 216 RC frames designed for gravity, along x and y under 50 records, to 18 sets of curves."""

import numpy as np
import pandas as pd
from charts import parity_chart
from harness import ROOT, Run
from masi_records import stand_ins

import frag_os as fo
from frag_os.fragility import Curve, CurveSet, damage_distribution, mean_damage_index

run = Run(__file__, __doc__)
published, table_a1 = run.data("curves").set_index(["age", "storeys", "infills"]), run.data("intensities")
grades, some = list(published.columns[:5]), slice(1 if run.quick else None)

records = run.records().single_components()
if not run.own_records:
    records, match = stand_ins(records, table_a1[::7] if run.quick else table_a1)
    run.table("records", match)

concretes = {
    f"{age}, {fc} MPa": {"design.code": age.lower(), "materials.concrete_strength": fc}
    | dict.fromkeys(["damage_scale", "hinges.hysteresis"], f"masi-{age.lower()}")
    for age, strengths in {"Ante71": (11, 7, 13), "Post71": (18, 10, 28)}.items()
    for fc in strengths[some]
}
heights = {n: {"geometry.storey_heights": [3.0] * n, "damping.periods": [0.35 * n, 0.05 * n]} for n in (4, 2, 8)[some]}
infills = {"infilled": {"infills.2": None}, "bare": {"infills.2": None, "infills.1.strut": "none"}, "pilotis": {}}
grid = {"concrete": concretes, "storeys": heights, "infills": infills, "model": ["plane-x", "plane-y"]}
grid |= {"geometry.bays_x": [[5.0] * 3, [5.0] * 5][some], "design.beams": ["deep", "flat"][some]}
variants = fo.grid_variants(ROOT / "studies/data/masi-frame.toml", grid)
variants.parameters["age"] = variants.parameters.concrete.str[:6]

study = fo.VariantStudy(variants, records, im=fo.Housner(), out=run.out, jobs=run.jobs, cross_check=not run.quick)
result = study.fragility(fo.Cloud(fit="mean-beta"), engine="compiled")
types = result.pooled_by("model", "age", "storeys", "infills")
weak = {key[1:]: own for key, own in sorted(types.items()) if key[0] == "plane-y"}

paper = published.loc[list(weak)]
fits = {"The paper's fit": list(weak.values()), "Joint fit": [own.beside for own in weak.values()]}
ours = {fit: pd.DataFrame([c.table()["median"].values for c in cs], paper.index, grades) for fit, cs in fits.items()}
grouped = ours["The paper's fit"].assign(beta=[own.table().beta.mean() for own in weak.values()])
both = grouped.map("{:.2f}, ".format) + paper.map("{:.2f}".format)
run.table("curves", both.replace("nan", "–", regex=True).reset_index())
run.agreement({fit: medians / paper[grades] for fit, medians in ours.items()})
panels = {fit: (paper[grades], medians) for fit, medians in ours.items()}
run.figure("medians", parity_chart(panels, "infills", "Housner intensity (m)"))

orderings = []
for key, weaker, stronger in (
    ("infills", "pilotis", "bare"),
    ("infills", "bare", "infilled"),
    ("age", "Ante71", "Post71"),
):
    pairs = {
        name: t.xs(weaker, level=key) / t.xs(stronger, level=key)
        for name, t in ({"Published": paper[grades]} | ours).items()
    }
    orderings.append(
        {"Ordering": f"{weaker} under {stronger}"}
        | {n: f"{(r < 1).sum().sum()} of {r.count().sum()}" for n, r in pairs.items()}
    )
run.table("orderings", pd.DataFrame(orderings))
counts = {
    age: np.bincount(sum(weak[age, 4, "bare"].failed(g) * 1 for g in grades), minlength=6)
    for age in ("Ante71", "Post71")
}
run.table("counts", run.data("counts").assign(**{f"{age}, ours": own for age, own in counts.items()}))

mix, index = {"bare": 0.15, "infilled": 0.70, "pilotis": 0.15}, run.data("damage-index")
printed = {key: CurveSet({g: Curve(row[g], row.beta) for g in grades}) for key, row in paper.iterrows()}
for label, curves in (("From the published curves", printed), ("From ours", weak)):
    for n, im in index["Housner intensity (m)"].items():  # the mean over the ten records of table A1 that lie nearest
        near = table_a1.housner[(table_a1.housner - im).abs().nsmallest(10).index]
        own = {kind: curves["Ante71", 4, kind] for kind in mix}
        if all(curve.is_known for each in own.values() for curve in each.curves.values()):
            index.loc[n, label] = mean_damage_index(damage_distribution(own, near, mix)).mean()
run.table("damage-index", index)
run.finish({"Along x": [types[key] for key in types if key[0] == "plane-x"], "Along y": weak.values()})
