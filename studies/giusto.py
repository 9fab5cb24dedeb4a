"""Giusto, Cattari and Lagomarsino: clouds of three masonry schools, with five damage grades from two scales."""

import pandas as pd
from harness import ROOT, Run

import frag_os as fo
from frag_os.fragility import Fragility
from frag_os.report import plot_variants

SCHOOLS = {name: ROOT / f"models/masonry/school-{name.lower()}.toml" for name in ("Visso", "Caldarola", "Montegallo")}
SCALES = {"damage_scale": ["giusto", "giusto-global", "giusto-walls"]}  # one structure, so one set of analyses
CHECKED = "Caldarola"  # on OpenSees, where a school takes minutes an analysis
FACTORS = [0.25, 0.5, 1, 2]  # the far-field set lacks the paper's weak records, and its strongest

run = Run(__file__, __doc__)
records, plan = run.records(), fo.Cloud([1] if run.own_records else FACTORS, fit="grouped")
records = records if run.own_records else records.trimmed(0.05, 0.95)
if run.quick:
    SCHOOLS, records = {"One room": ROOT / "studies/data/giusto-quick.toml"}, records.first(2).trimmed(0.2, 0.4)


def grades(result: Fragility) -> pd.Series:
    """The highest that each analysis reached."""
    return pd.DataFrame({n: n * result.failed(state) for n, state in enumerate(result.curves, 1)}).max(axis=1)


results, schools, curves, governing = {}, [], [], []
for name, model in SCHOOLS.items():
    options = {"im": fo.PGA(components="larger"), "out": run.out / name, "jobs": run.jobs}
    studies = [
        fo.Study(building, records.both_ways(), cross_check=name == CHECKED, **options)
        for building in fo.grid_variants(model, SCALES).buildings.values()
    ]
    result, *by_scale = (study.fragility(plan, engine="compiled") for study in studies)
    results[name], grade, (overall, walls) = result, grades(result), map(grades, by_scale)
    print(result)

    structure, pushovers = studies[0].building.structure, studies[0].pushovers
    for direction in structure.directions:
        pushed = [push.curve for push in pushovers if push.direction == direction]
        schools.append(
            {"School": name, "Along": direction, "Period (s)": studies[0].modes.period(direction)}
            | {"Peak shear / weight": min(curve.peak for curve in pushed) / (9.80665 * structure.masses[:, 0].sum())}
            | {
                f"{state} (mm)": 1000 * each.gamma * each.limits[state]
                for each in studies[1].esdof.oscillators
                if each.direction == direction
                for state in result.curves
            }
        )

    for n, state in enumerate(result.curves, 1):
        curves.append(
            {"School": name, "Grade": state, "Analyses": (grade == n).sum()}
            | {"Global scale governs": ((grade == n) & (overall > walls)).sum()}
            | {"Wall scale governs": ((grade == n) & (overall < walls)).sum()}
            | {"Grouped median (g)": result[state].median, "Grouped β": result[state].beta}
            | {"Joint median (g)": result.beside[state].median, "Joint β": result.beside[state].beta}
        )

    stood = result.analyses.outcome == "ok"
    orders = grade.groupby([result.analyses.record.str.removesuffix(" swapped"), result.analyses.scale]).nunique()
    governing.append(
        {"School": name, "Analyses that stood": stood.sum()}
        | {"Global scale higher": (overall > walls).sum(), "Wall scale higher": (overall < walls).sum()}
        | {"Both alike": (stood & (overall == walls)).sum()}
        | {"Pairs whose grade changes with the order": f"{(orders > 1).sum()} of {len(orders)}"}
    )

run.table("schools", pd.DataFrame(schools))
run.table("curves", pd.DataFrame(curves))
run.table("scales", pd.DataFrame(governing))
run.figure("curves", plot_variants(results))
run.finish({name: [result] for name, result in results.items()})
