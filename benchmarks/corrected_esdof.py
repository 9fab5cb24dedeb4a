"""The error in the median of the plain ESDoF, of the corrected one, and of as many full analyses alone.

The reference is full stripes of 400 or more analyses. Each draw is another seed, and looks its analyses up among those.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import arguments, show

import frag_os as fo
from frag_os.buildings import shipped_model
from frag_os.campaign.plans.levels import GRID, fine_levels
from frag_os.campaign.rounds import BUDGET_ROUNDS
from frag_os.fragility import Fragility, correct, fit_analyses, next_analyses

MODELS = {
    "RC frame": "rc/ntc-3-storey-bare.toml",
    "infilled frame": "rc/infilled-3-storey.toml",
    "masonry house": "masonry/house-2-storey.toml",
}
BUDGET, TOLERANCE, FEWEST_LEVELS, STRIPES = 40, 0.10, 10, 5


def reference(study: fo.Study, engine: str) -> Fragility:
    """At every preferred number from well below the first state to well above the last."""
    curves = [curve for curve in study.fragility(engine=engine).curves.values() if curve.median]
    ends = [curve.median * np.exp(side * (2 * (curve.beta or 0) + 0.2)) for curve in curves for side in (-1, 1)]
    low, high = np.searchsorted(GRID, [min(ends), max(ends)])
    spare = max(0, FEWEST_LEVELS - (high - low) + 1) // 2
    return study.fragility(fo.Stripes(GRID[max(low - spare, 0) : high + spare].tolist()), engine=engine)


def spent(quick: Fragility, full: Fragility, seed: int) -> Fragility:
    """What `study.fragility(budget=...)` does, but by looking up."""
    levels, rows = sorted(set(full.analyses.im)), []
    at = {run: row for row, run in enumerate(zip(full.analyses.record, full.analyses.im, strict=True))}
    for _ in range(BUDGET_ROUNDS):
        so_far = full.analyses.iloc[rows], full.ratios.iloc[rows]
        rows += [at[run] for run in next_analyses(quick, *so_far, BUDGET // BUDGET_ROUNDS, levels, seed)]
    return correct(quick, full.analyses.iloc[rows], full.ratios.iloc[rows])


def blind(quick: Fragility) -> Fragility:
    """With one capacity for all records: it says where to start, and nothing more."""
    ratios = pd.DataFrame({name: quick.analyses.im / (curve.median or 1) for name, curve in quick.curves.items()})
    return replace(quick, analyses=quick.analyses.assign(outcome="ok"), ratios=ratios)


def alone(full: Fragility, rng: np.random.Generator) -> dict[str, Fragility]:
    """The usual ways to spend the budget. Their levels are placed by the reference, which a user would not have."""
    curves, levels = [curve for curve in full.curves.values() if curve.median], np.unique(full.analyses.im)
    ends = [np.log(curve.median) + side * max(curve.beta or 0, 0.15) for curve in curves for side in (-1, 1)]
    names, table = rng.permutation(full.analyses.record.unique()), full.analyses

    def spread(count: int) -> np.ndarray:
        return levels[np.abs(np.log(levels) - np.linspace(min(ends), max(ends), count)[:, None]).argmin(axis=1)]

    pairs = set(zip(np.resize(names, BUDGET), spread(BUDGET), strict=True))
    chosen = {
        "stripes": table.record.isin(names[: BUDGET // len(set(spread(STRIPES)))]) & table.im.isin(spread(STRIPES)),
        "cloud": np.array([run in pairs for run in zip(table.record, table.im, strict=True)]),
    }
    reached = [name for name, curve in full.curves.items() if curve.median == 0]
    return {
        f"alone, {fit}": fit_analyses(table[rows], full.ratios[rows], fit, already_reached=reached)
        for fit, rows in chosen.items()
    }


def measure(study: fo.Study, engine: str, draws: int) -> dict:
    full = reference(study, engine)
    span = [curve.median for curve in study.fragility(on="esdof").curves.values() if curve.median]
    quick = study.fragility(fo.Stripes(fine_levels([min(span) / 1.5, max(span) * 1.5])), on="esdof")
    guides = {"corrected": quick, "alone, adaptive": blind(quick)}
    trials = [
        {way: spent(guide, full, seed) for way, guide in guides.items()} | alone(full, np.random.default_rng(seed))
        for seed in range(draws)
    ]
    states = {}
    for name, right in full.curves.items():
        if right.median and quick[name].median:
            states[name] = {"median": right.median, "beta": right.beta, "plain": quick[name].median / right.median - 1}
            states[name] |= {way: summary([trial[way][name] for trial in trials], right.median) for way in trials[0]}
    return {"im": full.im, "analyses": len(full.analyses), "outcomes": full.outcomes, "limit_states": states}


def summary(curves: list, right: float) -> dict[str, float | None]:
    """A draw that gives no median counts as a miss."""
    errors = np.array([curve.median / right - 1 if curve.median else np.inf for curve in curves])
    betas, ninth = [curve.beta for curve in curves if curve.beta], np.quantile(abs(errors), 0.9, method="higher")
    bounds = [curve.median_interval for curve in curves]
    found = {
        "within_10_percent": np.mean(abs(errors) <= TOLERANCE),
        "nine_in_ten_within": ninth,
        "median_error": np.median(errors),
        "median_beta": np.median(betas) if betas else np.nan,
        "interval_holds": np.mean([(low or 0) <= right <= (high or np.inf) for low, high in bounds]),
    }
    return {key: round(float(value), 3) if np.isfinite(value) else None for key, value in found.items()}


if __name__ == "__main__":
    parser = arguments(__doc__, "one frame, few records and draws: a check of the script")
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--model", choices=MODELS, action="append")
    parser.add_argument("--engine", default="compiled")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", type=Path, default=Path("results/corrected-esdof"))
    options = parser.parse_args()
    records, limit, found = fo.p695_far_field().trimmed(), 10 if options.quick else None, {}
    for label in options.model or (["infilled frame"] if options.quick else MODELS):
        building = fo.load_building(shipped_model(MODELS[label]))
        own = fo.Study(building, records, out=options.out, direction="x", limit=limit, jobs=options.jobs)
        found[label] = measure(own, options.engine, 3 if options.quick else options.draws)
    worst = [s["corrected"]["nine_in_ten_within"] for each in found.values() for s in each["limit_states"].values()]
    ratio = min(each["analyses"] for each in found.values()) / BUDGET  # of full analyses, not of time
    result = {"ratio": ratio, "worst_difference": None if None in worst else max(worst), "models": found}
    show(result, options.json)
