"""This module finds which intensity measure leaves the least scatter, judged on analyses that are already run."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from frag_os.core.errors import InputError
from frag_os.fragility import Fragility
from frag_os.motions import CAV, PGA, PGV, Arias, AvgSa, AvgSa3, Housner, IntensityMeasure, RecordSet, Sa

USUAL = (PGA(), PGV(), Sa("T1"), AvgSa(), AvgSa3(), Housner(), Arias(), CAV())


def efficiency(result: Fragility, records: RecordSet, measures: Sequence[IntensityMeasure]) -> pd.DataFrame:
    """Rank intensity measures by the scatter that they leave, with a row for each limit state and measure.

    β comes from each record's capacity where records are scaled through stripes, and from a regression where they
    are not. `scatter`, which ranks, is β in terms of amplitude: half of it for Arias, which grows as the square.
    """
    if not measures:
        raise InputError("there is no measure to rank. Give at least one.")
    original, by_name = result.analyses, {record.name: record for record in records}
    if unknown := sorted(set(original.record) - set(by_name)):
        raise InputError(f"{records.name} has no record {unknown[0]!r}. Give a result of this study.")
    is_cloud = result.plan == "cloud" or bool(records.levels)
    rows = []
    for measure in dict.fromkeys(measures):
        if not measure.power:
            raise InputError(f"{measure.symbol} does not grow with the shaking, so it has no efficiency. Leave it out.")
        # In terms of amplitude, since capacities are interpolated along straight lines between stripes.
        amplitudes = {name: measure(by_name[name]) ** (1 / measure.power) for name in set(original.record)}
        analyses = original.assign(im=original.record.map(amplitudes) * original.scale)
        fitted = replace(result, analyses=analyses).refitted("cloud" if is_cloud else "ida")
        label = measure.label(pairs=len(records[0].components) == 2)
        for name, curve in fitted.curves.items():
            betas = [beta and beta * measure.power for beta in (curve.beta, *curve.beta_interval)]
            rows.append((name, label, curve.beta, *betas, curve.median and curve.median**measure.power, measure.unit))
    numbers = ["scatter", "beta", "beta_low", "beta_high", "median"]
    table = pd.DataFrame(rows, columns=["limit_state", "measure", *numbers, "unit"])
    table = table.astype(dict.fromkeys(numbers, float))
    table.insert(1, "rank", table.groupby("limit_state").scatter.rank(method="min").astype("Int64"))
    states = [table[table.limit_state == name].sort_values("scatter", kind="stable") for name in result.curves]
    return pd.concat(states, ignore_index=True)
