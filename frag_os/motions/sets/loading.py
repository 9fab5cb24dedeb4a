"""This module loads record sets from a built-in name, a folder, an archive, a manifest or one file."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from frag_os.core.errors import InputError, suggestion
from frag_os.core.public import public
from frag_os.files.columns import read_columns
from frag_os.files.numerals import is_numeral
from frag_os.motions.readers import read_traces
from frag_os.motions.sets.archives import files_in, is_archive
from frag_os.motions.sets.folders import read_folder
from frag_os.motions.sets.manifests import read_manifest
from frag_os.motions.sets.p695 import p695_far_field, p695_near_field
from frag_os.motions.sets.record_set import RecordSet

BUILT_IN: dict[str, Callable[[], RecordSet]] = {
    "p695-far-field": p695_far_field,
    "p695-near-field": p695_near_field,
    "p695-near-field-pulse": partial(p695_near_field, pulse=True),
    "p695-near-field-no-pulse": partial(p695_near_field, pulse=False),
}
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


@public
def load_records(source: str | Path, *, dt: float | None = None, units: str | None = None) -> RecordSet:
    """Load a built-in set, a folder, a zip or tar archive, a manifest, or one record file.

    `dt` and `units` serve the files that state none.
    """
    if isinstance(source, str) and source in BUILT_IN:
        return BUILT_IN[source]()
    path = Path(os.path.normpath(source))
    if not path.exists():
        raise InputError(f"{path}: no such folder, file or built-in set. {suggestion(str(source), BUILT_IN)}")
    if path.is_dir():
        # The files beside a manifest are not even listed, so that it can choose among very many.
        candidates = path.glob("[mM][aA][nN]*")  # names that begin like "manifest", in any case
        if manifests := [file for file in candidates if _is_named_manifest(file)]:
            return read_manifest(_only_manifest(path, manifests), dt, units)
    elif not is_archive(path) and _is_manifest(path):
        return read_manifest(path, dt, units)
    with files_in(path) as files:
        if not (manifests := [file for file in files if _is_named_manifest(file)]):
            return read_folder(path, files, dt, units)
        manifest = _only_manifest(path, manifests)
        if path.is_dir() and not all(file.is_relative_to(manifest.parent) for file in files):
            raise InputError(f"{path}: it holds a set of its own, {manifest.parent}, and more. Give one of them.")
        archive_files = None if manifest.exists() else files  # a manifest in an archive is not on the disk
        return read_manifest(manifest, dt, units, archive_files)


def _is_named_manifest(path: Path) -> bool:
    return path.stem.lower() == "manifest" and path.suffix.lower() in TABLE_SUFFIXES


def _only_manifest(root: Path, manifests: list[Path]) -> Path:
    """Return the one manifest of a folder or an archive, and refuse several."""
    if len(manifests) > 1:
        first, second, *_ = sorted(manifests)
        raise InputError(f"{root}: it holds several manifests, such as {first} and {second}. Give one of them.")
    return manifests[0]


def _is_manifest(path: Path) -> bool:
    """Say whether a file is a manifest: a table whose column `x` names the file of each record's x component.

    A table that cannot be read as a record counts as a manifest too, so that it gets a manifest's errors.
    """
    if path.suffix.lower() not in TABLE_SUFFIXES:
        return False
    with suppress(InputError):
        if _is_named_manifest(path) or not is_numeral(read_columns(path, ["x"]).cells["x"][0]):
            return True
    try:
        return not read_traces(path)
    except InputError:
        return True
