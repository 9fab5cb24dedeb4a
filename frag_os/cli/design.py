"""The command that lists a building's members."""

import math
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, print_table, say, warn
from frag_os.core.errors import InputError


def design(
    model: Annotated[Path, Argument(metavar="MODEL", help="A building file of RC, masonry, steel or precast.")],
    out: Annotated[Path | None, Option(help="A CSV file for the whole table, with any design actions.")] = None,
    json: options.Json = False,
) -> None:
    """Every member: its section, and its bars or its strengths."""
    import frag_os as fo
    from frag_os.report.csv_files import write_csv

    if out and out.suffix.lower() != ".csv":
        raise InputError(f"--out is {str(out)!r}. Give a file name that ends in .csv.")
    building = fo.load_building(model)
    if (table := building.schedule) is None:
        raise InputError(
            f"{model}: it has no members to list. Give the file of a building, not of an oscillator or a script."
        )
    if out:
        write_csv(table, out)
    if json:
        print_json({"facts": building.facts, "members": table.to_dict("records")}, building.notices)
    else:
        for name, fact in building.facts.items():
            say(f"{name}: {fact}")
        # Labels name their storey, and the design actions that follow a source would not fit a terminal.
        shown = table.loc[:, : "source" if "source" in table else None].drop(columns="storey", errors="ignore")
        print_table(list(shown), [[*map(_cell, row)] for row in shown.to_numpy()])
    warn(building.notices)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{float(f'{value:.4g}'):g}"
    return str(value)
