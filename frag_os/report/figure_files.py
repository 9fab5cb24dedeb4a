"""Figures as files."""

import io
from pathlib import Path
from typing import Literal, cast, get_args

import matplotlib
from matplotlib.figure import Figure

from frag_os.core.errors import InputError
from frag_os.files.outputs import write_output

FigureFormat = Literal["svg", "pdf", "png"]


def save_figure(figure: Figure, path: Path) -> None:
    if (ending := path.suffix[1:].lower()) not in get_args(FigureFormat):
        raise InputError(f"{path}: a plot cannot be saved under that ending. Use .png, .svg or .pdf.")
    write_output(path, figure_bytes(figure, cast("FigureFormat", ending)))


def figure_bytes(figure: Figure, format: FigureFormat) -> bytes:
    """The same figure gives the same bytes. Fonts in a PDF are TrueType, since journals refuse Type 3."""
    data, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    with matplotlib.rc_context({"svg.hashsalt": "frag-os", "pdf.fonttype": 42}):
        figure.savefig(data, format=format, metadata=undated, dpi=200)
    return data.getvalue()
