"""The command that starts a model file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, say
from frag_os.core.errors import InputError
from frag_os.core.files import write_text


def new(
    kind: Annotated[str, Argument(help="rc, masonry, steel, precast or oscillator.")],
    out: Annotated[Path | None, Option(help="The file to write. [default: KIND.toml]")] = None,
    json: options.Json = False,
) -> None:
    """Write a commented model file to start from."""
    from frag_os.buildings.files import starter_text

    text, path = starter_text(kind), out or Path(f"{kind}.toml")
    if path.exists():
        raise InputError(f"{path}: it exists already. Choose another name with --out.")
    write_text(path, text)
    if json:
        print_json({"path": str(path.resolve())})
    else:
        say(path)
