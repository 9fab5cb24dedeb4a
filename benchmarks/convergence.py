"""How time histories end, over stripes up to collapse on trimmed far-field records.

Stripes of Sa(T1) start at the pushover's peak base shear over the weight, and double until half of the records
collapse. Without files it runs RC frames with each kind of hinge, in about 15 minutes of one core, and resumes.
"""

import json
import tomllib
from pathlib import Path
from typing import get_args

import pandas as pd
from measuring import arguments

import frag_os as fo
from frag_os.buildings import shipped_model
from frag_os.core.units import G, significant
from frag_os.structure import Outcome

TRIM = (0.01, 0.95)
MOST_STRIPES = 8
RECORDS_PLANE, RECORDS_3D = 6, 17
#: A shipped model, and the hinges that replace its own.
CASES = [
    ("starter", None),
    ("bare-2-storey-3d", None),
    ("starter", {"cracking": True, "hysteresis": "pinching"}),
    ("ntc-3-storey-bare", {"cracking": True, "hysteresis": "takeda"}),
    ("post71-4-storey-pilotis", None),
    ("ante71-4-storey-infilled", None),
    ("infilled-3-storey", {"cracking": True}),
]


def rc_frames() -> dict[str, fo.Building]:
    buildings = {}
    for stem, hinges in CASES:
        keys = tomllib.loads(shipped_model(f"rc/{stem}.toml").read_text(encoding="utf-8"))
        building = fo.make_building(keys | ({"hinges": hinges} if hinges else {}))
        buildings[f"{stem} ({building.facts['Hinges']})"] = building
    return buildings


def stripes(
    building: fo.Building, out: Path, count: int | None, jobs: int | None, most: int, trim: list[float]
) -> pd.DataFrame:
    """A row an analysis."""
    plane = len(building.structure.directions) == 1
    count = count or (RECORDS_PLANE if plane else RECORDS_3D)
    records = fo.p695_far_field().trimmed(*trim)
    study = fo.Study(building, records, out=out, limit=count, jobs=jobs, progress=False)
    weight = G * building.structure.masses[:, :2].sum(axis=0).max()
    level, found = significant(min(push.curve.peak for push in study.pushovers) / weight, 2), []
    for _ in range(most):
        found.append(study.fragility(fo.Stripes([level])).analyses)
        if (found[-1].outcome != "ok").mean() >= 0.5:
            break
        level *= 2
    return pd.concat(found).assign(model="plane" if plane else "3D")


def summarise(analyses: pd.DataFrame) -> dict:
    outcomes = {outcome: int((analyses.outcome == outcome).sum()) for outcome in get_args(Outcome)}
    return {
        "analyses": len(analyses),
        **outcomes,
        "not_converged_share": outcomes["not_converged"] / len(analyses),
        "with_retries": int((analyses.retries > 0).sum()),
        "retries": int(analyses.retries.sum()),
        "steps": int(analyses.steps.sum()),
        "highest_level": analyses.im.max(),
        # Far above the drift at which analyses stop, it would show a step that leapt to a false equilibrium.
        "largest_drift": analyses.peak_drift.max(),
        "seconds": analyses.seconds.sum(),
    }


if __name__ == "__main__":
    parser = arguments(__doc__, "one building, record and stripe: a check of the script")
    parser.add_argument("files", nargs="*", type=Path, help="building files of any kind")
    parser.add_argument("--records", type=int, help=f"a stripe: {RECORDS_PLANE}, or {RECORDS_3D} pairs in 3D")
    parser.add_argument("--trim", type=float, nargs=2, default=TRIM, help="two shares of the Arias intensity")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", type=Path, default=Path("results/convergence"))
    options = parser.parse_args()
    chosen = {str(path): fo.load_building(path) for path in options.files} or rc_frames()
    count, most = (1, 1) if options.quick else (options.records, MOST_STRIPES)
    table = pd.concat(
        stripes(building, options.out, count, options.jobs, most, options.trim).assign(building=name)
        for name, building in list(chosen.items())[: 1 if options.quick else None]
    )
    parts = {
        key: pd.DataFrame({key: name} | summarise(own) for name, own in table.groupby(key, sort=False))
        for key in ("building", "model")
    }
    if options.json:
        print(json.dumps({f"by_{key}": json.loads(part.to_json(orient="records")) for key, part in parts.items()}))
    else:
        print("\n\n".join(part.round(3).to_string(index=False) for part in parts.values()))
