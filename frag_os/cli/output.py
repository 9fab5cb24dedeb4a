"""The commands print their results to standard output, and everything else to standard error."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from frag_os.core.text import printable

MODELS = ("MDoF", "ESDoF")


def print_json(result: Mapping[str, Any], warnings: Iterable[object] = ()) -> None:
    """Print a result and its warnings as one JSON object."""
    print(json.dumps(_json_value({**result, "warnings": [str(warning) for warning in warnings]}), allow_nan=False))


def _json_value(value: Any) -> Any:
    """Turn arrays into lists, and numbers that are not finite into None, at any depth."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_line(text: object) -> None:
    """Print one line, in which a user's line breaks and control characters show as spaces."""
    print(printable(text))


def print_path(path: Path, as_json: bool) -> None:
    """Print the path of the file that a command has written."""
    if as_json:
        print_json({"path": str(path.resolve())})
    else:
        print_line(path)


def print_warnings(notices: Iterable[object]) -> None:
    """Print each warning once. One that both models have is printed for both together."""
    sys.stdout.flush()
    texts = dict.fromkeys(map(printable, notices))
    for text in texts:
        model, _, message = text.partition(": ")
        if model in MODELS and all(f"{model_name}: {message}" in texts for model_name in MODELS):
            if model == MODELS[0]:
                print(f"Warning: {' and '.join(MODELS)}: {message}", file=sys.stderr)
        else:
            print(f"Warning: {text}", file=sys.stderr)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table of text, folded to the width of the terminal."""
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
