"""This command writes curves for other programs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, print_line, print_warnings
from frag_os.core.errors import InputError


def export(
    source: Annotated[Path, Argument(metavar="DIR", help="The folder of a run, or a file from --out.")],
    format: Annotated[str, Option(help="openquake, openquake-discrete, pelicun, csv or json.")],
    out: Annotated[Path | None, Option(help="The file to write. [default: beside the results]")] = None,
    on: options.StoredModel = None,
    method: options.StoredMethod = None,
    limit_state: Annotated[list[str] | None, Option(help="Only this one; may be repeated.")] = None,
    id: Annotated[str | None, Option(help="The taxonomy or component, where there is one model.")] = None,
    im: Annotated[str | None, Option(help="The intensity measure of curves that name none.")] = None,
    beta_modelling: options.BetaModelling = 0.0,
    study: options.StudyNumber = None,
    json: options.JsonFlag = False,
) -> None:
    """Write the curves for OpenQuake or pelicun, or as a tidy table."""
    from frag_os.report import exports
    from frag_os.study.stored_curves import load_curves, only_curve_set

    format = exports.format_named(format)
    models = load_curves(source, on=on, method=method, study=study)
    if id is not None:
        models = {id: only_curve_set(source, models)}
    folder = source if source.is_dir() else source.parent
    path = out or folder / exports.FORMATS[format].file_name
    if path.resolve() == source.resolve():
        raise InputError(f"{path}: that is the file being read. Choose another name with --out.")
    notices = exports.export(models, path, format, limit_states=limit_state, im=im, beta_modelling=beta_modelling)
    if json:
        print_json({"path": str(path.resolve()), "format": format}, notices)
    else:
        print_line(path)
    print_warnings(notices)
