"""Ruggieri et al. (2021): 15 RC schools by Few Stripe Analysis and SPO2FRAG, and the curves of their class."""

from dataclasses import replace

import pandas as pd
from charts import parity_chart
from harness import ROOT, Run

import frag_os as fo
from frag_os.fragility import CurveSet, class_curves, convert_by_means
from frag_os.motions import HazardCurve, ntc_spectrum

STATES = ["LS shear", "NC shear", "LS ductile", "NC ductile"]
PERIODS = ["T1", "T2", "T3"]
MEASURES = {"Sa(0.5)": fo.Sa(0.5), "AvgSa3m": fo.AvgSa([0.45, 0.5, 0.6])}
KEYS = ["Measure", "Method", "State"]
#: About what EN 1998-3's factors leave, at the paper's confidence factor of 1. Gravity can reach it, at a drift of 0.
FACTORED = [
    fo.LimitState(name, fo.PushoverDrift(fo.first(members, reaches="shear_strength", fraction=0.75), srss=True))
    for name, members in (("LS, factored", fo.COLUMNS + fo.BEAMS), ("NC, factored", fo.COLUMNS))
]

run = Run(__file__, __doc__)
records = run.records().first(3).trimmed(0.05, 0.5) if run.quick else run.records().trimmed()
paper, sites = run.data("schools").set_index("school").head(1 if run.quick else 15), run.data("sites")
rows, campaigns, converted = {}, [], {}
for school in paper.index:
    model = ROOT / "models" / "rc" / "ruggieri" / f"b{school[1:]:0>2}.toml"
    keys = {"damage_scale": ["ruggieri", "ruggieri-ductile"], "model": ["plane-x" if run.quick else "3d"]}
    shear, ductile = fo.grid_variants(model, keys).buildings.values()
    rules = dict(zip(STATES, (state.rule for state in shear.limit_states + ductile.limit_states), strict=True))
    building = replace(shear, name=school, limit_states=[fo.LimitState(*state) for state in rules.items()])
    periods, site = fo.modal_analysis(building).periods[:3], sites[sites.school == school]
    im = fo.AvgSa3().bound(periods[0], periods)
    spectra = {s.years: ntc_spectrum(s.ag, s.f0, s.tc_star, s.soil, topography=s.topography) for s in site.itertuples()}
    hazard = HazardCurve.power_law({years: im.of_spectrum(spectrum) for years, spectrum in spectra.items()})
    options = {"out": run.out / school, "jobs": run.jobs, "cross_check": school in ("B1", "B7") and not run.quick}
    study = fo.Study(building, records, im=im, hazard=hazard, beta_modelling=0.3, **options)
    stripes, spo2frag = study.fragility(fo.FewStripes(spectra[712]), engine="compiled"), study.spo2frag()
    campaigns.append(stripes)

    rows[school] = row = dict(zip(PERIODS, periods, strict=False))
    factored = fo.Study(replace(building, limit_states=FACTORED), records, out=study.out, jobs=run.jobs)
    row |= {s.name: 100 * getattr(s.rule, "limit", 0) for s in study.limit_states + factored.limit_states}
    for name in STATES:
        row[f"{name}, FSA"], row[f"{name}, SPO2FRAG"] = stripes[name].median, spo2frag[name].median
    # Where the paper's two fits place no curve, its third does: collapses and standing analyses apart.
    placed = {n: c if c.is_known else stripes.refitted("collapses")[n] for n, c in stripes.curves.items()}
    row["Refitted"] = ", ".join(name for name in STATES if not stripes[name].is_known)
    methods = {"FSA": (CurveSet(placed, stripes.im), study.records.first(11)), "SPO2FRAG": (spo2frag, study.records)}
    for method, (curves, used) in methods.items():
        for name, new in MEASURES.items():
            own = convert_by_means(curves, list(map(im, used)), list(map(new, used)), new.symbol)
            converted.setdefault((name, method), {})[school] = own

ours = pd.DataFrame.from_dict(rows, orient="index").rename_axis("School")
ours = ours.reindex(columns=ours.columns.union(PERIODS, sort=False))
for name, columns in (("periods", PERIODS), ("thresholds", STATES)):
    both = ours[columns].map("{:.2f}".format) + paper[columns].map(" ({:.2f})".format)
    run.table(name, both.rename_axis("School").reset_index())
run.table("medians", ours.filter(regex="FSA|SPO2FRAG|Refitted").reset_index())

classes = {key: class_curves(schools).curves for key, schools in converted.items()}
table = run.data("class")
found = [classes[measure, method][state] for measure, method, state in table[KEYS].to_numpy()]
table.insert(3, "Median", [curve.median for curve in found])
table.insert(5, "Beta", [curve.total_beta for curve in found])
run.table("class", table)
table = table.set_index(KEYS)
panels = {name: (own[["Median, paper"]], own[["Median"]]) for name, own in table.groupby("Method")}
run.figure("class", parity_chart(panels, "State", "median of the class (g)"))
ratios = {"Periods": ours[PERIODS] / paper[PERIODS]}
for kind in ("shear", "ductile"):
    ratios[f"Thresholds, {kind}"] = (ours[STATES] / paper[STATES]).filter(like=kind)
    ratios[f"Class curves, {kind}"] = (table.Median / table["Median, paper"]).filter(like=kind)
ratios["Thresholds, at 75% of the shear strength"] = ours.filter(like="factored") / paper[STATES[:2]].to_numpy()
run.agreement(ratios)
governs = {s: [(own[f"{s} shear"] < 0.99 * own[f"{s} ductile"]).sum() for own in (ours, paper)] for s in ("LS", "NC")}
run.table("ordering", pd.DataFrame(governs, ["Ours", "Paper"]).rename_axis("Schools where shear governs").reset_index())
run.finish({"Few Stripe Analysis": campaigns})
