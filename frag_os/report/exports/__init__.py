"""This package writes curves in the formats that other programs read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from frag_os.core.arguments import MeasureName
from frag_os.core.errors import InputError, require_choice
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.files.outputs import write_output
from frag_os.fragility import CurveSet
from frag_os.fragility.curves.curve import UNNAMED
from frag_os.report.exports import nrml, pelicun, tidy


class ExportFormat(NamedTuple):
    """This is a format that curves can be written in."""

    writer: Callable[[Mapping[str, CurveSet]], tuple[str, list[Notice]]]  # gives the file's text, and any warnings
    file_name: str  # by default


FORMATS = {
    "openquake": ExportFormat(nrml.continuous, "fragility.xml"),
    "openquake-discrete": ExportFormat(nrml.discrete, "fragility-discrete.xml"),
    "pelicun": ExportFormat(pelicun.components, "fragility-pelicun.csv"),
    "csv": ExportFormat(tidy.as_csv, "fragility.csv"),
    "json": ExportFormat(tidy.as_json, "fragility.json"),
}
SYNONYMS = {"nrml": "openquake", "nrml-continuous": "openquake", "nrml-discrete": "openquake-discrete"}


def format_named(name: str) -> str:
    """Return the key in FORMATS of a format that may be given by a synonym, or in capitals."""
    name = SYNONYMS.get(name.lower(), name.lower())
    require_choice("the format", name, FORMATS)
    return name


@public
def export(
    curves: CurveSet | Mapping[str, CurveSet],
    path: str | Path,
    format: str,
    *,
    limit_states: Sequence[str] | None = None,
    im: MeasureName | None = None,
    beta_modelling: float = 0.0,
) -> list[Notice]:
    """Write the curves of one model, or of several by the IDs that they are to have, and return the warnings.

    Args:
        format: openquake, openquake-discrete, pelicun, csv or json. The first three take β with its modelling part.
        limit_states: the names of the only states to write. They keep the order that they have in the curves.
        im: the name of the intensity measure, for curves that name none.
        beta_modelling: a modelling dispersion, in place of any that the curves have.
    """
    given = {curves.model: curves} if isinstance(curves, CurveSet) else curves
    if not given:
        raise InputError("there is no curve to export. Give at least one model's.")
    models = {name: _as_exported(model, limit_states, im, beta_modelling) for name, model in given.items()}
    text, format_notices = FORMATS[format_named(format)].writer(models)
    write_output(Path(path), text)
    curve_notices = [notice for model in models.values() for notice in model.notices]
    return list(dict.fromkeys([*curve_notices, *format_notices]))


def _as_exported(
    curves: CurveSet, limit_states: Sequence[str] | None, im: str | None, beta_modelling: float
) -> CurveSet:
    """Return the curves of the chosen states alone, with any measure and modelling dispersion that were given."""
    if im and curves.im != UNNAMED:
        raise InputError(f"the curves are in {curves.im}, and --im converts nothing. Leave it out.")
    if limit_states:
        for name in limit_states:
            require_choice("the limit state", name, curves.curves)
        curves = curves.only(name for name in curves.curves if name in limit_states)
    if beta_modelling:
        curves = curves.with_uncertainty(beta_modelling)
    return replace(curves, im=im) if im else curves
