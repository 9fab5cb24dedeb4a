"""Curves in the formats that other programs read."""

from collections.abc import Mapping
from pathlib import Path

from frag_os.core.errors import InputError, require_choice
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.files.outputs import write_output
from frag_os.fragility import CurveSet
from frag_os.report.exports import nrml, pelicun, tidy

#: Each format's writer, and the name that its file has by default.
FORMATS = {
    "openquake": (nrml.continuous, "fragility.xml"),
    "openquake-discrete": (nrml.discrete, "fragility-discrete.xml"),
    "pelicun": (pelicun.components, "fragility-pelicun.csv"),
    "csv": (tidy.as_csv, "fragility.csv"),
    "json": (tidy.as_json, "fragility.json"),
}
SYNONYMS = {"nrml": "openquake", "nrml-continuous": "openquake", "nrml-discrete": "openquake-discrete"}


def format_named(name: str) -> str:
    name = SYNONYMS.get(name.lower(), name.lower())
    require_choice("the format", name, FORMATS)
    return name


@public
def export(curves: CurveSet | Mapping[str, CurveSet], path: str | Path, format: str) -> list[Notice]:
    """Write the curves of one model, or of several by the IDs that they are to have. Gives the warnings.

    Args:
        format: openquake, openquake-discrete, pelicun, csv or json. The first three take β with its modelling part.
    """
    models = {curves.model: curves} if isinstance(curves, CurveSet) else dict(curves)
    if not models:
        raise InputError("there is no curve to export. Give at least one model's.")
    text, notices = FORMATS[format_named(format)][0](models)
    write_output(Path(path), text)
    return list(dict.fromkeys([*(notice for model in models.values() for notice in model.notices), *notices]))
