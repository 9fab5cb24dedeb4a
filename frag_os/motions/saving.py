"""A set of records as files."""

import csv
import io
from pathlib import Path

from frag_os.core.errors import InputError
from frag_os.core.files import read_text, write_text
from frag_os.core.text import no_formula, printable
from frag_os.motions.manifests import FORMAT
from frag_os.motions.record_set import RecordSet


def save_records(records: RecordSet, folder: str | Path) -> Path:
    """Write a set as text files and a manifest, which `--records` and `load_records` read. Nothing is overwritten."""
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
            texts[folder / f"{n:04}-{axis}.txt"] = f"{header}\n{values}\n"
        rows.append(row | ({"level": record.level, "im": records.im.text} if records.im and record.level else {}))
    columns = [name for name in ("x", "y", "name", "group", "scale", "level", "im") if any(name in r for r in rows)]
    writer = csv.DictWriter(manifest := io.StringIO(), [*columns, "manifest_format"], lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {"manifest_format": FORMAT} for row in rows)
    texts[folder / "manifest.csv"] = manifest.getvalue()
    if taken := [path for path, text in texts.items() if path.exists() and read_text(path) != text]:
        raise InputError(f"{taken[-1]}: it exists already, and holds something else. Choose another folder.")
    for path, text in texts.items():
        write_text(path, text)
    return folder / "manifest.csv"


def _one_line(name: str) -> str:
    return no_formula(" ".join(printable(name).split()))
