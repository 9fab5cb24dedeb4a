"""The command that starts a model file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, say
from frag_os.core.errors import InputError, require_choice
from frag_os.core.files import read_text, write_text

STARTERS = {
    "rc": "rc/starter.toml",
    "masonry": "masonry/starter.toml",
    "steel": "steel/starter.toml",
    "precast": "precast/starter.toml",
    "oscillator": "oscillators/softening.toml",
}


def new(
    kind: Annotated[str, Argument(help="rc, masonry, steel, precast or oscillator.")],
    out: Annotated[Path | None, Option(help="The file to write. [default: KIND.toml]")] = None,
    json: options.Json = False,
) -> None:
    """Write a commented model file to start from."""
    from frag_os.buildings import shipped_model

    require_choice("the kind", kind, STARTERS)
    path = out or Path(f"{kind}.toml")
    if path.exists():
        raise InputError(f"{path}: it exists already. Choose another name with --out.")
    write_text(path, read_text(shipped_model(STARTERS[kind])))
    if json:
        print_json({"path": str(path.resolve())})
    else:
        say(path)
