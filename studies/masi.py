"""Masi et al. (2015): 216 RC frames designed for gravity, along x and y under 50 records, to 18 sets of curves."""

import numpy as np
import pandas as pd
from charts import parity_chart
from harness import ROOT, StudyRun
from masi_records import stand_ins

import frag_os as fo
from frag_os.fragility import Curve, CurveSet, Fragility, damage_distribution, mean_damage_index

#: The strengths of the concrete in MPa, by the age of the design. A quick run takes the first of this and other lists.
CONCRETES = {"Ante71": (11, 7, 13), "Post71": (18, 10, 28)}
STOREYS = (4, 2, 8)
#: The changes to the frame's file, which describes the pilotis, for each layout of the infills.
INFILLS = {"infilled": {"infills.2": None}, "bare": {"infills.2": None, "infills.1.strut": "none"}, "pilotis": {}}
#: What the paper finds: a property of the frames, and its values in the weaker type and in the stronger.
ORDERINGS = [("infills", "pilotis", "bare"), ("infills", "bare", "infilled"), ("age", "Ante71", "Post71")]
#: The share of each layout among the buildings whose mean damage index the paper gives.
STOCK = {"bare": 0.15, "infilled": 0.70, "pilotis": 0.15}

#: A type of frame is its age, its number of storeys and the layout of its infills.
FrameType = tuple[str, int, str]


def frames(quick: bool) -> fo.Variants:
    """Make the paper's grid of frames, each as a plane model along x and along y."""
    chosen = slice(1) if quick else slice(None)
    concretes = {}
    for age, strengths in CONCRETES.items():
        for strength in strengths[chosen]:
            concretes[f"{age}, {strength} MPa"] = {
                "design.code": age.lower(),
                "materials.concrete_strength": strength,
                "damage_scale": f"masi-{age.lower()}",
                "hinges.hysteresis": f"masi-{age.lower()}",
            }
    heights = {
        storeys: {"geometry.storey_heights": [3.0] * storeys, "damping.periods": [0.35 * storeys, 0.05 * storeys]}
        for storeys in STOREYS[chosen]
    }
    grid = {
        "concrete": concretes,
        "storeys": heights,
        "infills": INFILLS,
        "model": ["plane-x", "plane-y"],
        "geometry.bays_x": [[5.0] * 3, [5.0] * 5][chosen],
        "design.beams": ["deep", "flat"][chosen],
    }
    variants = fo.grid_variants(ROOT / "studies/data/masi-frame.toml", grid)
    variants.parameters["age"] = variants.parameters.concrete.str.partition(",")[0]
    return variants


def orderings_table(medians: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Count, in each table of medians, the cases in which the weaker type does lie under the stronger."""
    rows = []
    for level, weaker, stronger in ORDERINGS:
        row = {"Ordering": f"{weaker} under {stronger}"}
        for source, table in medians.items():
            ratios = table.xs(weaker, level=level) / table.xs(stronger, level=level)
            row[source] = f"{(ratios < 1).sum().sum()} of {ratios.count().sum()}"
        rows.append(row)
    return pd.DataFrame(rows)


def grade_counts(result: Fragility) -> np.ndarray:
    """Count the analyses that end in each damage grade, from none to the fifth."""
    grades = np.sum([result.failed(grade) for grade in result.curves], axis=0)
    return np.bincount(grades, minlength=6)


def stock_damage_index(curves: dict[FrameType, CurveSet], intensities: pd.Series) -> float:
    """Average the mean damage index of the Ante71 four-storey stock over some intensities, if its curves are known."""
    by_layout = {layout: curves["Ante71", 4, layout] for layout in STOCK}
    if not all(curve.is_known for of_layout in by_layout.values() for curve in of_layout.curves.values()):
        return np.nan
    return mean_damage_index(damage_distribution(by_layout, intensities, STOCK)).mean()


run = StudyRun(__file__, __doc__)
published = run.data("curves").set_index(["age", "storeys", "infills"])
table_a1 = run.data("intensities")
grades = list(published.columns[:5])

records = run.records().single_components()
if not run.own_records:
    records, match = stand_ins(records, table_a1[::7] if run.quick else table_a1)
    run.table("records", match)

study = fo.VariantStudy(
    frames(run.quick), records, im=fo.Housner(), out=run.out, jobs=run.jobs, cross_check=not run.quick
)
result = study.fragility(fo.Cloud(fit="mean-beta"), engine="compiled")
pooled = result.pooled_by("model", "age", "storeys", "infills")
along_x = [curves for key, curves in pooled.items() if key[0] == "plane-x"]
# The frames are weaker along y, so it is those curves that are set against the paper's.
along_y = {key[1:]: curves for key, curves in sorted(pooled.items()) if key[0] == "plane-y"}

# The medians and β, by the paper's fit and by the joint one.
paper = published.loc[list(along_y)]
fits = {"The paper's fit": list(along_y.values()), "Joint fit": [curves.beside for curves in along_y.values()]}
ours = {
    fit: pd.DataFrame([curves.table()["median"].values for curves in by_type], paper.index, grades)
    for fit, by_type in fits.items()
}
with_beta = ours["The paper's fit"].assign(beta=[curves.table().beta.mean() for curves in along_y.values()])
side_by_side = with_beta.map("{:.2f}, ".format) + paper.map("{:.2f}".format)
run.table("curves", side_by_side.replace("nan", "–", regex=True).reset_index())
run.agreement({fit: medians / paper[grades] for fit, medians in ours.items()})
panels = {fit: (paper[grades], medians) for fit, medians in ours.items()}
run.figure("medians", parity_chart(panels, "infills", "Housner intensity (m)"))
run.table("orderings", orderings_table({"Published": paper[grades]} | ours))

# The damage grades of the bare four-storey frames.
counts = run.data("counts")
for age in CONCRETES:
    counts[f"{age}, ours"] = grade_counts(along_y[age, 4, "bare"])
run.table("counts", counts)

# The mean damage index, over the ten records of table A1 that lie nearest to each intensity.
published_curves = {
    frame_type: CurveSet({grade: Curve(row[grade], row.beta) for grade in grades})
    for frame_type, row in paper.iterrows()
}
damage_index = run.data("damage-index")
for label, curves in (("From the published curves", published_curves), ("From ours", along_y)):
    for row, im in damage_index["Housner intensity (m)"].items():
        nearest = (table_a1.housner - im).abs().nsmallest(10).index
        if pd.notna(index := stock_damage_index(curves, table_a1.housner[nearest])):
            damage_index.loc[row, label] = index
run.table("damage-index", damage_index)
run.finish({"Along x": along_x, "Along y": along_y.values()})
