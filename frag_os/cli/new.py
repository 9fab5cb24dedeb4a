"""The command that starts a model file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, say
from frag_os.files.outputs import OutputFolder


def new(
    kind: Annotated[str, Argument(help="rc, masonry, steel, precast or oscillator.")],
    out: Annotated[Path | None, Option(help="The file to write. [default: KIND.toml]")] = None,
    json: options.Json = False,
) -> None:
    """Write a commented model file to start from."""
    from frag_os.buildings.files import starter_text

    text, path = starter_text(kind), out or Path(f"{kind}.toml")
    folder = OutputFolder(path.parent)
    folder.require_free(path.name, text, "Choose another name with --out.")
    folder.write({path.name: text})
    if json:
        print_json({"path": str(path.resolve())})
    else:
        say(path)
