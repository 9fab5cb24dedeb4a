"""A page from its template, with its figures inside it."""

import base64
from pathlib import Path
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from frag_os.core.files import write_output, writing
from frag_os.core.text import printable
from frag_os.report.figure_files import FigureFormat, drawn, save_figure


class Picture(NamedTuple):
    name: str  # of its file
    figure: Figure
    caption: str


def write_page(template: str, folder: Path, figures: FigureFormat | None, **content: object) -> Path:
    """With a format, each figure is also written as a file, under the number that it has in the page."""
    shown: list[Picture] = []

    def embed(picture: Picture) -> tuple[int, str]:
        shown.append(picture)
        return len(shown), "data:image/svg+xml;base64," + base64.b64encode(drawn(picture.figure, "svg")).decode()

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("frag_os.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: value if hasattr(value, "__html__") else printable(value),
    )
    page = environment.get_template(template, globals={"embed": embed}).render(content)
    path = write_output(folder / "report.html", page)
    if figures:
        _write_figures(shown, folder / "figures", figures)
    return path


def _write_figures(pictures: list[Picture], folder: Path, format: FigureFormat) -> None:
    with writing(folder):
        folder.mkdir(exist_ok=True)
        for earlier in folder.glob(f"figure-[0-9][0-9]-*.{format}"):
            earlier.unlink()
        for number, picture in enumerate(pictures, 1):
            save_figure(picture.figure, folder / f"figure-{number:02}-{picture.name}.{format}")
