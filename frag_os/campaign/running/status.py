"""This module says how far the campaigns of a store have come."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from frag_os.campaign.running.analysis_model import AnalysisModel, worst_outcome
from frag_os.campaign.running.runner import Batch, Runner
from frag_os.engines.execution.local import engine_version
from frag_os.store.database import Store
from frag_os.structure import Outcome


def store_plan(runner: Runner, name: str, plans: Sequence[tuple[AnalysisModel, Sequence[Batch]]]) -> None:
    """Note in the store what a campaign is about to run: for each model and record, its cases' keys and scales."""
    if runner.store:
        engine = plans[0][0].engine
        records = []
        for model, batches in plans:
            for start in range(0, len(batches), len(model.cases)):
                of_record = batches[start : start + len(model.cases)]
                records.append(([runner.key(engine, batch.analysis) for batch in of_record], of_record[0].scales))
        runner.store.put("campaign", name, {"engine": engine_version(engine), "records": records})


def status(folder: Path) -> list[dict[str, Any]]:
    """Count the analyses planned and finished, and each outcome, in the latest campaign of each model and method."""
    store, campaigns = Store(folder, create=False), []
    for name in store.names("campaign"):
        plan, counts = store.get("campaign", name), Counter[str]()
        for keys, scales in plan["records"]:
            stored = store.outcomes(keys)
            counts.update(
                worst_outcome([s[scale] for s in stored]) for scale in scales if all(scale in s for s in stored)
            )
        campaigns.append(
            {
                "name": name,
                "engine": plan["engine"],
                "planned": sum(len(scales) for _, scales in plan["records"]),
                "finished": counts.total(),
                "outcomes": {outcome: counts[outcome] for outcome in get_args(Outcome)},
            }
        )
    return campaigns
