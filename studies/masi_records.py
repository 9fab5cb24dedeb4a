"""Records that stand in for those of Masi et al. (2015), which are not distributed."""

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

import frag_os as fo

G = 9.81  # m/s², the unit of table A1's PGA


def stand_ins(far_field: fo.RecordSet, table_a1: pd.DataFrame) -> tuple[fo.RecordSet, pd.DataFrame]:
    """For each row, a component near its ratio of PGA to Housner intensity, scaled to that intensity; and how near."""
    housner, wanted = fo.Housner(), (table_a1.pga / table_a1.housner).to_numpy()
    pool = [*far_field.trimmed(), *fo.p695_near_field(pulse=False).single_components().trimmed()]
    shapes = np.array([G * fo.PGA()(record) / housner(record) for record in pool])
    _, chosen = linear_sum_assignment(np.subtract.outer(np.log(wanted), np.log(shapes)) ** 2)
    scaled = [pool[n].scaled(round(im / housner(pool[n]), 4)) for n, im in zip(chosen, table_a1.housner, strict=True)]
    ratios = pd.Series(shapes[chosen] / wanted)
    match = {
        "Records": len(ratios),
        "PGA, ours / table A1's, median": ratios.median(),
        "Lower quartile": ratios.quantile(0.25),
        "Within 25%": ratios.between(0.75, 1.25).sum(),
    }
    return fo.RecordSet("FEMA P695, at the intensities of table A1", scaled), pd.DataFrame([match])
