"""Results go to standard output, and everything else to standard error."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frag_os.core.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MODELS = ("MDoF", "ESDoF")


def print_json(result: Mapping[str, Any], warnings: Iterable[object] = ()) -> None:
    print(json.dumps(_plain({**result, "warnings": [str(warning) for warning in warnings]}), allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def say(text: object) -> None:
    print(printable(text))


def warn(notices: Iterable[object]) -> None:
    """Print each warning once. One that both models have is printed for both together."""
    sys.stdout.flush()
    texts = dict.fromkeys(map(printable, notices))
    for text in texts:
        model, _, message = text.partition(": ")
        if model in MODELS and all(f"{each}: {message}" in texts for each in MODELS):
            if model == MODELS[0]:
                print(f"Warning: {' and '.join(MODELS)}: {message}", file=sys.stderr)
        else:
            print(f"Warning: {text}", file=sys.stderr)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


def save(figure: "Figure", path: Path) -> None:
    from frag_os.report.figure_files import save_figure

    save_figure(figure, path)
