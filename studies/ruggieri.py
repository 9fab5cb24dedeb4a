"""Ruggieri et al. (2021): 15 RC schools by Few Stripe Analysis and SPO2FRAG, and the curves of their class."""

from dataclasses import dataclass, replace

import pandas as pd
from charts import parity_chart
from harness import ROOT, StudyRun

import frag_os as fo
from frag_os.fragility import CurveSet, Fragility, class_curves, convert_by_means
from frag_os.motions import HazardCurve, ntc_spectrum

STATES = ["LS shear", "NC shear", "LS ductile", "NC ductile"]
PERIODS = ["T1", "T2", "T3"]
#: The measures of the class's curves. Each school is analysed in an AvgSa3 of its own periods.
CLASS_MEASURES = {"Sa(0.5)": fo.Sa(0.5), "AvgSa3m": fo.AvgSa([0.45, 0.5, 0.6])}
CLASS_KEYS = ["Measure", "Method", "State"]
CHECKED = ("B1", "B7")  # on OpenSees
FIRST_STRIPE = 712  # the return period of its spectrum, in years
STRIPE_RECORDS = 11  # that Few Stripe Analysis takes
#: About what EN 1998-3's factors leave, at the paper's confidence factor of 1. Gravity can reach it, at a drift of 0.
FACTORED = [
    fo.LimitState(name, fo.PushoverDrift(fo.first(members, reaches="shear_strength", fraction=0.75), srss=True))
    for name, members in (("LS, factored", fo.COLUMNS + fo.BEAMS), ("NC, factored", fo.COLUMNS))
]


@dataclass
class SchoolResults:
    """What the analyses of one school give."""

    row: dict[str, object]  # its periods, its thresholds as drifts in %, and its medians
    stripes: Fragility
    converted: dict[tuple[str, str], CurveSet]  # its curves, by a measure of the class and the method


def school_building(school: str, quick: bool) -> fo.Building:
    """Load a school, with the limit states of both the paper's scales."""
    model = ROOT / "models" / "rc" / "ruggieri" / f"b{school[1:]:0>2}.toml"
    keys = {"damage_scale": ["ruggieri", "ruggieri-ductile"], "model": ["plane-x" if quick else "3d"]}
    shear, ductile = fo.grid_variants(model, keys).buildings.values()
    rules = [state.rule for state in shear.limit_states + ductile.limit_states]
    states = [fo.LimitState(name, rule) for name, rule in zip(STATES, rules, strict=True)]
    return replace(shear, name=school, limit_states=states)


def analyse(run: StudyRun, school: str, site: pd.DataFrame, records: fo.RecordSet) -> SchoolResults:
    """Run both methods on a school, at a site that has a row for each return period."""
    building = school_building(school, run.quick)
    periods = fo.modal_analysis(building).periods[:3]
    im = fo.AvgSa3().bound(periods[0], periods)
    spectra = {
        row.years: ntc_spectrum(row.ag, row.f0, row.tc_star, row.soil, topography=row.topography)
        for row in site.itertuples()
    }
    study = fo.Study(
        building,
        records,
        im=im,
        hazard=HazardCurve.power_law({years: im.of_spectrum(spectrum) for years, spectrum in spectra.items()}),
        beta_modelling=0.3,
        out=run.out / school,
        jobs=run.jobs,
        cross_check=school in CHECKED and not run.quick,
    )
    stripes = study.fragility(fo.FewStripes(spectra[FIRST_STRIPE]), engine="compiled")
    spo2frag = study.spo2frag()
    factored = fo.Study(replace(building, limit_states=FACTORED), records, out=study.out, jobs=run.jobs)

    row = dict(zip(PERIODS, periods, strict=False))
    for state in study.limit_states + factored.limit_states:
        row[state.name] = 100 * getattr(state.rule, "limit", 0)  # a state that gravity reaches has no limit
    for name in STATES:
        row[f"{name}, FSA"] = stripes[name].median
        row[f"{name}, SPO2FRAG"] = spo2frag[name].median

    # Where the paper's two fits place no curve, its third does: collapses and standing analyses apart.
    unplaced = [name for name in STATES if not stripes[name].is_known]
    placed = stripes.curves | {name: stripes.refitted("collapses")[name] for name in unplaced}
    row["Refitted"] = ", ".join(unplaced)

    methods = {
        "FSA": (CurveSet(placed, stripes.im), study.records.first(STRIPE_RECORDS)),
        "SPO2FRAG": (spo2frag, study.records),
    }
    converted = {}
    for method, (curves, used) in methods.items():
        in_own_measure = [im(record) for record in used]
        for name, measure in CLASS_MEASURES.items():
            in_class_measure = [measure(record) for record in used]
            converted[name, method] = convert_by_means(curves, in_own_measure, in_class_measure, measure.symbol)
    return SchoolResults(row, stripes, converted)


def class_table(published: pd.DataFrame, schools: dict[str, SchoolResults]) -> pd.DataFrame:
    """Set our median and β of the class beside the paper's, for each measure, method and state."""
    classes = {
        key: class_curves({school: results.converted[key] for school, results in schools.items()})
        for key in next(iter(schools.values())).converted
    }
    curves = [classes[measure, method][state] for measure, method, state in published[CLASS_KEYS].to_numpy()]
    table = published.copy()
    table.insert(3, "Median", [curve.median for curve in curves])
    table.insert(5, "Beta", [curve.total_beta for curve in curves])
    return table


def ordering_table(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    """Count the schools in which shear comes before the ductile mechanism, in our thresholds and in the paper's."""
    counts = {
        state: [(table[f"{state} shear"] < 0.99 * table[f"{state} ductile"]).sum() for table in (ours, paper)]
        for state in ("LS", "NC")
    }
    return pd.DataFrame(counts, ["Ours", "Paper"]).rename_axis("Schools where shear governs").reset_index()


run = StudyRun(__file__, __doc__)
paper, sites = run.data("schools").set_index("school"), run.data("sites")
if run.quick:
    paper, records = paper.head(1), run.records().first(3).trimmed(0.05, 0.5)
else:
    records = run.records().trimmed()
schools = {school: analyse(run, school, sites[sites.school == school], records) for school in paper.index}

# Each school, with the paper's values in brackets.
ours = pd.DataFrame.from_dict({school: results.row for school, results in schools.items()}, orient="index")
ours = ours.rename_axis("School").reindex(columns=ours.columns.union(PERIODS, sort=False))
for name, columns in (("periods", PERIODS), ("thresholds", STATES)):
    side_by_side = ours[columns].map("{:.2f}".format) + paper[columns].map(" ({:.2f})".format)
    run.table(name, side_by_side.rename_axis("School").reset_index())
run.table("medians", ours.filter(regex="FSA|SPO2FRAG|Refitted").reset_index())

# The class.
of_class = class_table(run.data("class"), schools)
run.table("class", of_class)
of_class = of_class.set_index(CLASS_KEYS)
panels = {method: (rows[["Median, paper"]], rows[["Median"]]) for method, rows in of_class.groupby("Method")}
run.figure("class", parity_chart(panels, "State", "median of the class (g)"))

# Our values over the paper's.
ratios = {"Periods": ours[PERIODS] / paper[PERIODS]}
for mechanism in ("shear", "ductile"):
    ratios[f"Thresholds, {mechanism}"] = (ours[STATES] / paper[STATES]).filter(like=mechanism)
    ratios[f"Class curves, {mechanism}"] = (of_class.Median / of_class["Median, paper"]).filter(like=mechanism)
published_shear = paper[["LS shear", "NC shear"]].to_numpy()
ratios["Thresholds, at 75% of the shear strength"] = ours.filter(like="factored") / published_shear
run.agreement(ratios)
run.table("ordering", ordering_table(ours, paper))
run.finish({"Few Stripe Analysis": [results.stripes for results in schools.values()]})
