"""Records that stand in for those of Masi et al. (2015), which are not distributed."""

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

import frag_os as fo

G = 9.81  # m/s², the unit of table A1's PGA


def stand_ins(far_field: fo.RecordSet, table_a1: pd.DataFrame) -> tuple[fo.RecordSet, pd.DataFrame]:
    """Choose a component for each row of table A1, and return them with a table of how well they match.

    Each is near its row's ratio of PGA to Housner intensity, and is scaled to that intensity.
    """
    housner = fo.Housner()
    wanted = (table_a1.pga / table_a1.housner).to_numpy()
    pool = [*far_field.trimmed(), *fo.p695_near_field(pulse=False).single_components().trimmed()]
    shapes = np.array([G * fo.PGA()(record) / housner(record) for record in pool])
    _, chosen = linear_sum_assignment(np.subtract.outer(np.log(wanted), np.log(shapes)) ** 2)
    scaled = []
    for index, intensity in zip(chosen, table_a1.housner, strict=True):
        scaled.append(pool[index].scaled(round(intensity / housner(pool[index]), 4)))
    ratios = pd.Series(shapes[chosen] / wanted)
    match = {
        "Records": len(ratios),
        "PGA, ours / table A1's, median": ratios.median(),
        "Lower quartile": ratios.quantile(0.25),
        "Within 25%": ratios.between(0.75, 1.25).sum(),
    }
    return fo.RecordSet("FEMA P695, at the intensities of table A1", scaled), pd.DataFrame([match])
