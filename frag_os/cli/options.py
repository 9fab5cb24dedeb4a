"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.core.errors import InputError

ModelFile = Annotated[Path, Argument(metavar="MODEL", help="A building or oscillator file.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="The --out folder of a run.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Jobs = Annotated[int | None, Option(help="Worker processes. [default: one a core]")]
Dt = Annotated[float | None, Option(help="The time step in s, for files that state none.")]
Units = Annotated[str | None, Option(help="g, m/s2 or cm/s2, for files that state none.")]
Engine = Annotated[str | None, Option(help="opensees or compiled. [default: compiled for oscillators only]")]
Trim = Annotated[str | None, Option(help="Cut records between two shares of their Arias intensity: 0.0001,0.99.")]
Refinement = Annotated[int, Option(help="Divide the time step by this.")]
PushDirection = Annotated[str | None, Option(help="x, -x, y or -y. [default: the model's first]")]
PushPattern = Annotated[str | None, Option(help="uniform, triangular or modal. [default: the model's own]")]


def numbers(option: str, text: str, count: int | None = None) -> list[float]:
    try:
        values = [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"{option} is {text!r}. Give numbers with commas between them, as in 0.2,0.4.") from None
    if count is not None and len(values) != count:
        wanted = "one number, with a decimal point" if count == 1 else f"{count} numbers with a comma between them"
        raise InputError(f"{option} is {text!r}. Give {wanted}.")
    return values
