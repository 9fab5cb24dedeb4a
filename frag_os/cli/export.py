"""Curves for other programs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import curve_io, options
from frag_os.cli.output import print_json, say, warn
from frag_os.core.errors import InputError


def export(
    source: Annotated[Path, Argument(metavar="DIR", help="The folder of a run, or a file from --out.")],
    format: Annotated[str, Option(help="openquake, openquake-discrete, pelicun, csv or json.")],
    out: Annotated[Path | None, Option(help="The file to write. [default: beside the results]")] = None,
    on: curve_io.On = None,
    method: curve_io.Method = None,
    limit_state: Annotated[list[str] | None, Option(help="Only this one; may be repeated.")] = None,
    id: Annotated[str | None, Option(help="The taxonomy or component, where there is one model.")] = None,
    im: Annotated[str | None, Option(help="The intensity measure of curves that name none.")] = None,
    beta_modelling: curve_io.Modelling = 0.0,
    study: curve_io.Study = None,
    json: options.Json = False,
) -> None:
    """Write the curves for OpenQuake or pelicun, or as a tidy table."""
    from frag_os.fragility.curves.curve import UNNAMED
    from frag_os.report import exports

    format, models = exports.format_named(format), curve_io.stored_curves(source, on, method, study)
    if id is not None:
        models = {id: curve_io.one_model(source, on, method, study)}
    for name, model in models.items():
        if im and model.im != UNNAMED:
            raise InputError(f"the curves are in {model.im}, and --im converts nothing. Leave it out.")
        if limit_state:
            order = list(model.curves)
            model = model.only(sorted(model.only(limit_state).curves, key=order.index))
        model = model.with_uncertainty(beta_modelling) if beta_modelling else model
        models[name] = replace(model, im=im) if im else model
    path = out or (source if source.is_dir() else source.parent) / exports.FORMATS[format][1]
    if path.resolve() == source.resolve():
        raise InputError(f"{path}: that is the file being read. Choose another name with --out.")
    notices = exports.export(models, path, format)
    if json:
        print_json({"path": str(path.resolve()), "format": format}, notices)
    else:
        say(path)
    warn(notices)
