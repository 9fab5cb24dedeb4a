"""A page from its template, with its figures inside it."""

import base64
import io
from pathlib import Path
from typing import Literal, NamedTuple

import jinja2
import matplotlib
from matplotlib.figure import Figure

from frag_os.core.files import write_text, writing
from frag_os.core.text import printable

FigureFormat = Literal["svg", "pdf", "png"]


class Picture(NamedTuple):
    name: str  # of its file
    figure: Figure
    caption: str


def write_page(template: str, folder: Path, figures: FigureFormat | None, **content: object) -> Path:
    """With a format, each figure is also written as a file, under the number that it has in the page."""
    shown: list[Picture] = []

    def embed(picture: Picture) -> tuple[int, str]:
        shown.append(picture)
        return len(shown), "data:image/svg+xml;base64," + base64.b64encode(_drawn(picture.figure, "svg")).decode()

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("frag_os.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: value if hasattr(value, "__html__") else printable(value),
    )
    page = environment.get_template(template, globals={"embed": embed}).render(content)
    path = write_text(folder / "report.html", page)
    if figures:
        _write_figures(shown, folder / "figures", figures)
    return path


def _write_figures(pictures: list[Picture], folder: Path, format: FigureFormat) -> None:
    with writing(folder):
        folder.mkdir(exist_ok=True)
        for earlier in folder.glob(f"figure-[0-9][0-9]-*.{format}"):
            earlier.unlink()
        for number, picture in enumerate(pictures, 1):
            (folder / f"figure-{number:02}-{picture.name}.{format}").write_bytes(_drawn(picture.figure, format))


def _drawn(figure: Figure, format: FigureFormat) -> bytes:
    """The same findings give the same bytes. Fonts in a PDF are TrueType, since journals refuse Type 3."""
    data, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    with matplotlib.rc_context({"svg.hashsalt": "frag-os", "pdf.fonttype": 42}):
        figure.savefig(data, format=format, metadata=undated, dpi=200)
    return data.getvalue()
