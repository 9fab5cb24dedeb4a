"""This command starts a model file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_path


def new(
    kind: Annotated[str, Argument(help="rc, masonry, steel, precast or oscillator.")],
    out: Annotated[Path | None, Option(help="The file to write. [default: KIND.toml]")] = None,
    json: options.JsonFlag = False,
) -> None:
    """Write a commented model file to start from."""
    from frag_os.buildings.writing import write_starter

    print_path(write_starter(kind, out), json)
