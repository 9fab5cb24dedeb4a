"""This module writes frag-os's own CSV and JSON, and reads the JSON back."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frag_os.core.errors import InputError, located
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.files.access import read_text
from frag_os.fragility import Curve, CurveSet
from frag_os.report.csv_files import csv_text

FORMAT = 1
#: The keys of a curve with collapses: the lognormal of the analyses that stand, and the logistic curve of collapse.
MIXTURE = ("log_median", "beta", "alpha0", "alpha1")


def as_csv(models: Mapping[str, CurveSet]) -> tuple[str, list[Notice]]:
    """Return a table with a row for each model and limit state. It gives no warnings of its own."""
    tables = []
    for name, model in models.items():
        table = model.table()
        codes = [" ".join(notice.code for notice in curve.notices) for curve in model.curves.values()]
        labelled = table.assign(id=name, im=model.im, unit=model.unit, warnings=codes)
        tables.append(labelled[["id", "im", "unit", *table, "warnings"]])
    return csv_text(pd.concat(tables)), []


def as_json(models: Mapping[str, CurveSet]) -> tuple[str, list[Notice]]:
    """Return a document that `read_curves` reads back. It gives no warnings of its own."""
    described = [
        {
            "id": name,
            "im": model.im,
            "unit": model.unit,
            "limit_states": [
                {"name": state, **curve_keys(curve), "warnings": list(map(_notice_keys, curve.notices))}
                for state, curve in model.curves.items()
            ],
            "warnings": list(map(_notice_keys, model.general_notices)),
        }
        for name, model in models.items()
    ]
    return json.dumps({"format": FORMAT, "models": described}, indent=1, allow_nan=False) + "\n", []


def curve_keys(curve: Curve) -> dict[str, Any]:
    """Return the JSON keys of one curve."""
    keys = ("median", "beta", "median_interval", "beta_interval", "beta_modelling", "total_beta", "p_value", "analysed")
    mixture = dict(zip(MIXTURE, curve.mixture[0].tolist(), strict=True)) if curve.mixture.size else None
    return {key: getattr(curve, key) for key in keys} | {"with_collapses": mixture}


@public
def read_curves(path: str | Path) -> dict[str, CurveSet]:
    """Read the models of a JSON export, by ID. The resamples are not in it, so their rates have no intervals."""
    text = read_text(Path(path))
    with located(path):
        try:
            document = json.loads(text)
            if document["format"] > FORMAT:
                raise InputError("a newer frag-os wrote it. Upgrade frag-os.")
            models = {str(model["id"]): _read_model(model) for model in document["models"]}
            if not 0 < len(models) == len(document["models"]):
                raise InputError("it has no model, or two with one id. Give each its own.")
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:80]
            raise InputError(f"it is no JSON export of curves ({cause}). Write one with --out or `export`.") from None
    return models


def _read_model(keys: Mapping[str, Any]) -> CurveSet:
    curves = {str(state["name"]): _read_curve(state) for state in keys["limit_states"]}
    if len(curves) < len(keys["limit_states"]):
        raise InputError("two limit states have one name. Give each its own.")
    return CurveSet(curves, str(keys["im"]), str(keys["unit"]), str(keys["id"]), _read_notices(keys))


def _read_curve(keys: Mapping[str, Any]) -> Curve:
    """Make a curve from the keys that `curve_keys` gave."""

    def pair(name: str) -> Any:
        low, high = (None if value is None else _finite(value) for value in keys.get(name) or (None, None))
        return low, high

    median, beta = (None if keys[name] is None else _finite(keys[name]) for name in ("median", "beta"))
    mixture, analysed = keys.get("with_collapses"), pair("analysed")
    return Curve(
        median,
        beta,
        median_interval=pair("median_interval"),
        beta_interval=pair("beta_interval"),
        notices=_read_notices(keys),
        analysed=analysed if all(analysed) else None,
        p_value=keys.get("p_value") and _finite(keys["p_value"]),
        beta_modelling=_finite(keys.get("beta_modelling", 0.0)),
        mixture=np.array([[_finite(mixture[name]) for name in MIXTURE]]) if mixture else np.empty(0),
    )


def _finite(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} is no number")
    return float(value)


def _notice_keys(notice: Notice) -> dict[str, str]:
    return {"code": notice.code, "message": notice.message}


def _read_notices(keys: Mapping[str, Any]) -> tuple[Notice, ...]:
    return tuple(Notice(str(warning["code"]), str(warning["message"])) for warning in keys.get("warnings", ()))
