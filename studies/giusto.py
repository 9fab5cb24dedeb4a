"""Giusto, Cattari and Lagomarsino: clouds of three masonry schools, with five damage grades from two scales."""

import pandas as pd
from harness import ROOT, StudyRun
from scipy import constants

import frag_os as fo
from frag_os.fragility import Fragility
from frag_os.report import plot_variants

SCHOOLS = {name: ROOT / f"models/masonry/school-{name.lower()}.toml" for name in ("Visso", "Caldarola", "Montegallo")}
#: The worse of the two scales, and each alone. They judge one structure, so they share one set of analyses.
SCALES = {"damage_scale": ["giusto", "giusto-global", "giusto-walls"]}
CHECKED = "Caldarola"  # on OpenSees, where a school takes minutes an analysis
FACTORS = [0.25, 0.5, 1, 2]  # the far-field set lacks the paper's weak records, and its strongest


def highest_grades(result: Fragility) -> pd.Series:
    """Return the highest damage grade that each analysis reached, or 0 for none."""
    reached = {grade: grade * result.failed(state) for grade, state in enumerate(result.curves, 1)}
    return pd.DataFrame(reached).max(axis=1)


def capacity_rows(school: str, study: fo.Study, global_study: fo.Study) -> list[dict[str, object]]:
    """Give each direction's period and strength, and the roof displacement at each grade of the global scale."""
    structure = study.building.structure
    weight = constants.g * structure.masses[:, 0].sum()
    rows = []
    for direction in structure.directions:
        peaks = [pushover.curve.peak for pushover in study.pushovers if pushover.direction == direction]
        row = {
            "School": school,
            "Along": direction,
            "Period (s)": study.modes.period(direction),
            "Peak shear / weight": min(peaks) / weight,
        }
        for oscillator in global_study.esdof.oscillators:
            if oscillator.direction == direction:
                for state in study.building.limit_states:
                    row[f"{state.name} (mm)"] = 1000 * oscillator.gamma * oscillator.limits[state.name]
        rows.append(row)
    return rows


def curve_rows(school: str, result: Fragility, by_global: pd.Series, by_walls: pd.Series) -> list[dict[str, object]]:
    """Give each grade's curve by both fits, and count the analyses in which each scale sets that grade."""
    grades, rows = highest_grades(result), []
    for grade, state in enumerate(result.curves, 1):
        at_grade = grades == grade
        rows.append(
            {
                "School": school,
                "Grade": state,
                "Analyses": at_grade.sum(),
                "Global scale governs": (at_grade & (by_global > by_walls)).sum(),
                "Wall scale governs": (at_grade & (by_global < by_walls)).sum(),
                "Grouped median (g)": result[state].median,
                "Grouped β": result[state].beta,
                "Joint median (g)": result.beside[state].median,
                "Joint β": result.beside[state].beta,
            }
        )
    return rows


def scales_row(school: str, result: Fragility, by_global: pd.Series, by_walls: pd.Series) -> dict[str, object]:
    """Count how often the two scales differ, and how often swapping a pair's components changes its grade."""
    stood = result.analyses.outcome == "ok"
    pair = result.analyses.record.str.removesuffix(" swapped")
    grades_of_pair = highest_grades(result).groupby([pair, result.analyses.scale]).nunique()
    return {
        "School": school,
        "Analyses that stood": stood.sum(),
        "Global scale higher": (by_global > by_walls).sum(),
        "Wall scale higher": (by_global < by_walls).sum(),
        "Both alike": (stood & (by_global == by_walls)).sum(),
        "Pairs whose grade changes with the order": f"{(grades_of_pair > 1).sum()} of {len(grades_of_pair)}",
    }


run = StudyRun(__file__, __doc__)
schools, records = SCHOOLS, run.records()
plan = fo.Cloud([1] if run.own_records else FACTORS, fit="grouped")
if not run.own_records:
    records = records.trimmed(0.05, 0.95)
if run.quick:
    schools = {"One room": ROOT / "studies/data/giusto-quick.toml"}
    records = records.first(2).trimmed(0.2, 0.4)

results, capacities, curves, scales = {}, [], [], []
for school, model in schools.items():
    options = {"im": fo.PGA(components="larger"), "out": run.out / school, "jobs": run.jobs}
    study, global_study, walls_study = (
        fo.Study(building, records.both_ways(), cross_check=school == CHECKED, **options)
        for building in fo.grid_variants(model, SCALES).buildings.values()
    )
    result = study.fragility(plan, engine="compiled")
    by_global = highest_grades(global_study.fragility(plan, engine="compiled"))
    by_walls = highest_grades(walls_study.fragility(plan, engine="compiled"))
    print(result)
    results[school] = result
    capacities += capacity_rows(school, study, global_study)
    curves += curve_rows(school, result, by_global, by_walls)
    scales.append(scales_row(school, result, by_global, by_walls))

run.table("schools", pd.DataFrame(capacities))
run.table("curves", pd.DataFrame(curves))
run.table("scales", pd.DataFrame(scales))
run.figure("curves", plot_variants(results))
run.finish({school: [result] for school, result in results.items()})
