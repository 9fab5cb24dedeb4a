"""This module says how far a folder's campaigns have come, and repairs its store."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frag_os.campaign.running.status import status
from frag_os.core.public import public
from frag_os.store.database import FILE_NAME, no_results
from frag_os.store.salvage import Salvage, salvage
from frag_os.study.folder import StudyFolder, folder_lock


@dataclass(frozen=True)
class FolderStatus:
    """What a folder of results holds. `pandas.DataFrame` makes a table of either list.

    Attributes:
        campaigns: a dictionary for the latest campaign of each model and method, with its `name`, its `engine`, the
            numbers of analyses `planned` and `finished`, and the count of each of their `outcomes`.
        studies: a dictionary for each study with a finished run, with its number in `study`, its `building`, `records`
            and `im`, when it was `begun`, its `results`, and whether it is the `last`.
    """

    campaigns: list[dict[str, Any]]
    studies: list[dict[str, Any]]


@public
def folder_status(folder: str | Path) -> FolderStatus:
    """Say how far the campaigns in a folder have come, and which studies it keeps. They may still be running."""
    folder = Path(folder)
    return FolderStatus(status(folder), StudyFolder(folder, create=False).archive.studies())


@public
def repair_store(folder: str | Path) -> Salvage:
    """Copy what can be read of a folder's damaged store to a new one, and keep the damaged file beside it.

    The result has the number of `analyses` that the store now holds, and the path of the `damaged` file. That is None
    if the store was whole, and then nothing has changed.
    """
    folder = Path(folder)
    if not (folder / FILE_NAME).is_file():
        raise no_results(folder)
    with folder_lock(folder):
        return salvage(folder)
