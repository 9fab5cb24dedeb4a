"""A set of records is saved as text files and a manifest."""

import csv
import io
from pathlib import Path

from frag_os.core.errors import InputError
from frag_os.core.public import public
from frag_os.core.text import no_formula, printable
from frag_os.files.outputs import OutputFolder
from frag_os.motions.sets.manifests import FORMAT
from frag_os.motions.sets.record_set import RecordSet


@public
def save_records(records: RecordSet, folder: str | Path) -> Path:
    """Write a set as text files and a manifest, which `--records` and `load_records` read.

    It replaces a set that it saved there before, unless that was changed, and no other file.
    """
    folder, texts, rows = Path(folder), {}, []
    for n, record in enumerate(records, 1):
        if record.vertical:
            raise InputError(f"{record.name}: it is a vertical component. Save horizontal ones.")
        row: dict[str, object] = {
            "name": _one_line(record.name),
            "group": _one_line(record.group),
            "scale": record.scale,
        }
        for axis, component in zip("xy", record.components, strict=False):
            row[axis] = f"{n:04}-{axis}.txt"
            values = "\n".join(map(repr, (component.values / record.scale).tolist()))
            header = f"npts = {len(component.values)}\ndt = {component.dt!r} s\nacceleration (g)"
            texts[f"{n:04}-{axis}.txt"] = f"{header}\n{values}\n"
        rows.append(row | ({"level": record.level, "im": records.im.text} if records.im and record.level else {}))
    columns = [name for name in ("x", "y", "name", "group", "scale", "level", "im") if any(name in r for r in rows)]
    writer = csv.DictWriter(manifest := io.StringIO(), [*columns, "manifest_format"], lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {"manifest_format": FORMAT} for row in rows)
    texts["manifest.csv"] = manifest.getvalue()
    outputs = OutputFolder(folder)
    for name, text in texts.items():
        outputs.require_free(name, text, "Choose another folder.")
    if (folder / "manifest.csv").exists():  # it has just been found to hold nothing of the user's
        outputs.note({"manifest.csv": texts["manifest.csv"]})
    # Were the saving cut short, an earlier manifest would name a mixture of two sets.
    outputs.remove("manifest.csv")
    outputs.write(texts)
    return folder / "manifest.csv"


def _one_line(name: str) -> str:
    """Return a name as a cell that stays on its line, and that no spreadsheet takes for a formula."""
    return no_formula(" ".join(printable(name).split()))
