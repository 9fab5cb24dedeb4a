"""Suzuki and Iervolino (2019): their oscillators by stripes, and four full models against their own ESDoF."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
from charts import pairs_chart, parity_chart
from harness import ROOT, Run
from scipy import constants, stats

import frag_os as fo
from frag_os.motions import HazardCurve, site_spectrum

CAP, HARDENING = 1 / 3, 1.1  # the peak's place between yield and failure, and its force over the yield force
LAWS = {"masonry": ["flag", "peak-oriented"], "rc": ["pinching"], "precast": ["peak-oriented"]}
run = Run(__file__, __doc__)
records = run.records().first(3).trimmed(0.05, 0.75) if run.quick else run.records()
options = {"jobs": run.jobs, "unfinished": "collapse", "cross_check": not run.quick}


def oscillators(row: pd.Series) -> fo.Building:
    """Of unit mass, since m* differs between the directions and only Fy* / m* matters."""
    springs = {}
    for d, steel in (("x", "bilinear"), ("y", "pinching")):
        force = row[f"f_{d}"] / row[f"m_{d}"]
        yielding = force * (row[f"t_{d}"] / (2 * constants.pi)) ** 2
        end = row.end_y if pd.isna(row[f"mu_{d}"]) else row[f"mu_{d}"] * yielding
        falling = [[yielding + CAP * (end - yielding), HARDENING * force], [end, HARDENING * force / 2]]
        rest = [[end, HARDENING * force]] if row.typology == "steel" else falling
        springs[d] = {"backbone": [[yielding, force], *rest], "hysteresis": LAWS.get(row.typology, [steel])[0]}
    ratio = 0.03 if row.typology == "masonry" else 0.05
    keys = {"mass": 1.0, "damping": ratio, "esdof": {"damping": ratio, "hysteresis": LAWS.get(row.typology)}}
    return fo.make_building({"kind": "oscillator", **springs["x"], "y": springs["y"], **keys})


table, striped = run.data("oscillators"), []
table = table.groupby("typology", sort=False).head(2) if run.quick else table
same = ["typology", *table.loc[:, "t_x":"end_y"]]  # some buildings recur at other sites
for _, rows in table.groupby(same, dropna=False, sort=False):
    im = fo.Sa(rows.period.iloc[0], components="larger")
    study = fo.Study(oscillators(rows.iloc[0]), records, im=im, out=run.out / "oscillators", **options)
    striped.append(study.fragility(fo.Stripes(np.geomspace(0.2, 20, 41).round(3)), on="esdof"))
    table.loc[rows.index, ["ours", "our_beta"]] = striped[-1]["collapse"].median, striped[-1]["collapse"].beta
known = table.dropna(subset="published").drop_duplicates(same).set_index("typology").eval("ratio = ours / published")
shown = {"typology": "Typology", "name": "Building", "site": "Site", "soil": "Soil", "period": "T (s)"}
shown |= {"published": "Published (g)", "ours": "Ours (g)", "ratio": "Ratio", "beta": "Their β", "our_beta": "Our β"}
run.table("medians", known.reset_index()[list(shown)].rename(columns=shown))
run.agreement(dict(list(known.ratio.groupby("typology", sort=False))) | {"all": known.ratio})
run.figure("medians", parity_chart({"Collapse": (known.published, known.ours)}, "typology", "median Sa(T) (g)"))
design = [site_spectrum(row.site, row.soil)(row.period) for row in table.itertuples()]
margins = table[["published", "ours"]].div(design, axis=0).groupby([table.typology, table.site], sort=False)
margins = margins.agg(stats.gmean).unstack().dropna(axis=1, how="all")
run.table("margins", margins.set_axis(map(", ".join, margins), axis=1).reset_index())

curves, pairs, campaigns = [], {}, {"The paper's oscillators": striped}
for row in run.data("buildings").tail(1 if run.quick else 4).itertuples():
    keys = tomllib.loads((ROOT / "models" / f"{row.model}.toml").read_text(encoding="utf-8"))
    building = fo.make_building(keys | ({"model": "3d"} if row.typology == "rc" else {}))
    building, im = replace(building, limit_states=building.limit_states[-1:]), fo.Sa(row.period, components="larger")
    ordinates = {years: site_spectrum("laquila", row.soil, return_period=years)(row.period) for years in (50, 475)}
    hazard = HazardCurve.power_law(ordinates, im.symbol)
    study = fo.Study(building, records.trimmed(0.01, 0.99), im=im, out=run.out / row.typology, **options)
    full = study.fragility(fo.Stripes(), engine="compiled")
    quick = study.fragility(fo.Stripes(full.analyses.im.unique()), on="esdof")
    comparison = fo.compare(full, quick)
    pairs[row.typology] = comparison.pairs().query("mdof_outcome == esdof_outcome == 'ok'")
    ratio, (low, high) = comparison.median_ratio("collapse")
    ratio = ratio and f"{ratio:.2f}" + (f" ({low:.2f} to {high:.2f})" if low and high else "")
    for result, published, over in ((full, row.mdof, None), (quick, row.esdof, ratio)):
        curve, other = result["collapse"], (result.opposite or result.curves)["collapse"]
        rate, other_rate = (fo.annual_rate(each, hazard).upper_bound for each in (curve, other))
        label = f"{row.typology}, {result.model}"
        curves.append((label, published, curve.median, curve.beta, over, rate, other.median, other_rate))
        campaigns[label] = [result]
columns = ["Model", "Published (g)", "Ours (g)", "β", "ESDoF / MDoF", "Annual rate", "Opposite (g)", "Opposite rate"]
run.table("models", pd.DataFrame(curves, columns=columns))
run.figure("pairs", pairs_chart(pairs))
run.finish(campaigns)
