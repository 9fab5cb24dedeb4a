"""This module fills a page's template, with its figures inside it."""

import base64
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from frag_os.core.text import printable
from frag_os.report.figure_files import figure_bytes


class Picture(NamedTuple):
    """This is a figure of the report, with its caption."""

    name: str  # of its file
    figure: Figure
    caption: str


def render_page(template: str, **content: object) -> tuple[str, list[Picture]]:
    """Return the text of a page, and its pictures in the order of their numbers."""
    shown: list[Picture] = []

    def embed(picture: Picture) -> tuple[int, str]:
        shown.append(picture)
        return len(shown), "data:image/svg+xml;base64," + base64.b64encode(figure_bytes(picture.figure, "svg")).decode()

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("frag_os.report.page", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: value if hasattr(value, "__html__") else printable(value),
    )
    page = environment.get_template(template, globals={"embed": embed}).render(content)
    return page, shown
