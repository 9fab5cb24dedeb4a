"""How far the campaigns of a store have come."""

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
    """Note what a campaign is about to run: for each model and record, its cases' keys and its scales."""
    if runner.store:
        engine = plans[0][0].engine
        records = [
            ([runner.key(engine, batch.analysis) for batch in batches[at : at + cases]], batches[at].scales)
            for model, batches in plans
            for cases in [len(model.cases)]
            for at in range(0, len(batches), cases)
        ]
        runner.store.put("campaign", name, {"engine": engine_version(engine), "records": records})


def status(folder: Path) -> list[dict[str, Any]]:
    """For the latest campaign of each model and method: planned, finished, and the count of each outcome."""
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
