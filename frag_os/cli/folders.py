"""The commands on the folder that a run has left."""

from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Option

from frag_os.cli import curve_io, options
from frag_os.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from frag_os.report.figure_files import FigureFormat


def status(folder: options.Folder, json: options.Json = False) -> None:
    """How far the campaigns in a folder have come, and the studies whose results it keeps."""
    from frag_os.campaign.running.status import status as read_status
    from frag_os.study.folder import Folder

    campaigns, studies = read_status(folder), Folder(folder, create=False).archive.studies()
    if json:
        print_json({"campaigns": campaigns, "studies": studies})
        return
    if campaigns:
        headings = ["Campaign", "finished", *(outcome.replace("_", " ") for outcome in campaigns[0]["outcomes"])]
        rows = [[c["name"], f"{c['finished']} of {c['planned']}", *map(str, c["outcomes"].values())] for c in campaigns]
        print_table(headings, rows)
    else:
        say("No campaign has started here.")
    if studies:
        print_table(["Study", "Building", "Records", "Measure", "Begun", "Results"], list(map(_study_row, studies)))


def _study_row(study: dict[str, Any]) -> list[str]:
    number = f"{study['study']} (last)" if study["last"] else str(study["study"])
    return [number, study["building"], study["records"], study["im"], study["begun"], ", ".join(study["results"])]


def report(
    folder: options.Folder,
    figures: Annotated[str | None, Option(help="Also write each figure as a file: svg, pdf or png.")] = None,
    study: curve_io.Study = None,
    json: options.Json = False,
) -> None:
    """Write a folder's report and tables again."""
    from frag_os.study import load_results

    results = load_results(folder, study=study)
    path = results.report(figures=cast("FigureFormat | None", figures))
    if json:
        print_json({"report": str(path.resolve())}, results.notices)
    else:
        say(path)
    warn(notice for notice in results.notices if notice.code == "stale_results")


def repair(folder: options.Folder, json: options.Json = False) -> None:
    """Keep what can be read of a damaged store. The damaged file stays beside it."""
    from frag_os.store.database import FILE_NAME, no_results
    from frag_os.store.salvage import salvage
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
