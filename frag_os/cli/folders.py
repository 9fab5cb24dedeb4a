"""The commands on the folder that a run has left."""

from typing import TYPE_CHECKING, Annotated, cast

from typer import Option

from frag_os.cli import options
from frag_os.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from frag_os.report.figure_files import FigureFormat


def status(folder: options.Folder, json: options.Json = False) -> None:
    """How far the campaigns in a folder have come."""
    from frag_os.campaign.status import status as read_status

    campaigns = read_status(folder)
    if json:
        print_json({"campaigns": campaigns})
    elif campaigns:
        headings = ["Campaign", "finished", *(outcome.replace("_", " ") for outcome in campaigns[0]["outcomes"])]
        rows = [[c["name"], f"{c['finished']} of {c['planned']}", *map(str, c["outcomes"].values())] for c in campaigns]
        print_table(headings, rows)
    else:
        say("No campaign has started here.")


def report(
    folder: options.Folder,
    figures: Annotated[str | None, Option(help="Also write each figure as a file: svg, pdf or png.")] = None,
    json: options.Json = False,
) -> None:
    """Write a folder's report and tables again."""
    from frag_os.report.html import write_report
    from frag_os.study.folder import Folder

    findings, doubts = Folder(folder, create=False).latest()
    path = write_report(findings, folder, figures=cast("FigureFormat | None", figures))
    if json:
        print_json({"report": str(path.resolve())}, [*doubts, *findings.notices])
    else:
        say(path)
    warn(doubts)


def repair(folder: options.Folder, json: options.Json = False) -> None:
    """Keep what can be read of a damaged store. The damaged file stays beside it."""
    from frag_os.campaign.salvage import salvage
    from frag_os.campaign.store import FILE_NAME, no_results
    from frag_os.study.folder import held

    if not (folder / FILE_NAME).is_file():
        raise no_results(folder)
    with held(folder):
        analyses, damaged = salvage(folder)
    if json:
        print_json({"analyses": analyses, "damaged": damaged and str(damaged.resolve())})
    elif damaged:
        say(f"{analyses} analyses are kept, and the damaged file is {damaged}. Run the study again for the rest.")
    else:
        say(f"The store is whole, with {analyses} analyses.")
