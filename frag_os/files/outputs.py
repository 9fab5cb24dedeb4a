"""There is one rule for overwriting: nothing is destroyed unless frag-os wrote it and it has not changed since.

Every file that frag-os writes for a user goes through this module. A table has no place for a signature, so the proof
is a hidden list in the file's own folder, with a line for each name and content. It moves with the folder. Lines are
only ever appended, so commands that write to one folder at the same time lose none of each other's.

An earlier output that has changed, or that lacks this proof, is set aside under another name. Any other file in the
way is refused, since it may be an input that must keep its name.
"""

import hashlib
import json
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from frag_os.core.errors import InputError
from frag_os.core.text import printable
from frag_os.files.access import write_bytes, writing

LIST_NAME = ".frag-os-files"
LIST_HEADING = "# The SHA-256 of the files that frag-os wrote here. It replaces no others.\n"
OPENING = 13  # bytes, which all outputs of one kind share
#: What all outputs of one kind have or all lack: their maker's name, a PNG's 200 dpi, an SVG's or a PDF's date.
MARKS = (b"frag-os", b"Matplotlib", b"pHYs\x00\x00\x1e\xc2", b"<dc:date>", b"/CreationDate")
MARKED_WITHIN = 2**20  # bytes
ELSEWHERE = "Move it, or write elsewhere."
Content = str | bytes


class OutputFolder:
    """This is a folder, with the list of the files that frag-os has written in it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._written: dict[str, set[str]] = {}
        with suppress(OSError):  # without the list nothing is proved, and so nothing is destroyed
            for line in (path / LIST_NAME).read_text(encoding="ascii", errors="replace").splitlines():
                checksum, _, name = line.partition(" ")
                self._written.setdefault(name, set()).add(checksum)

    def has_written(self, name: str) -> bool:
        """Say whether frag-os ever wrote a file of this name here, whatever became of it."""
        return json.dumps(name) in self._written

    def is_free(self, name: str, content: Content = b"") -> bool:
        """Say whether writing this content under this name would lose nothing of the user's."""
        path = self.path / name
        with writing(path):
            if not path.is_file():
                return True
            with path.open("rb") as file:
                checksum = hashlib.file_digest(file, "sha256").hexdigest()
        return checksum in (_checksum(b""), _checksum(content), *self._written.get(json.dumps(name), ()))

    def is_foreign(self, name: str, sample: Content) -> bool:
        """Say whether a file of this name is in the way that never was an output like this sample."""
        return not (self.has_written(name) or self.is_free(name, sample) or _looks_like(self.path / name, sample))

    def require_free(self, name: str, content: Content = b"", cure: str = ELSEWHERE) -> None:
        """Refuse a name under which this content would replace anything of the user's."""
        if not self.is_free(name, content):
            raise self._refusal(name, cure)

    def require_own(self, samples: Mapping[str, Content]) -> None:
        """Refuse what `write` would refuse, before the work that gives the files. A sample begins as its file will."""
        for name, sample in samples.items():
            if self.is_foreign(name, sample):
                raise self._refusal(name, ELSEWHERE)

    def write(self, files: Mapping[str, Content]) -> None:
        """Write files by their names. If one is refused, none is written."""
        self.require_own(files)
        for name, content in files.items():
            path = self.path / name
            if not self.is_free(name, content):
                _set_aside(path)
            with writing(path):
                if path.is_file() or not path.exists():  # and not a pipe or a device
                    self.note({name: content})  # first, so that a command that is killed leaves no file unlisted
            write_bytes(path, _encoded(content))

    def remove(self, name: str) -> None:
        """Take away an earlier output, which would pass for part of the new one."""
        path = self.path / name
        if not self.is_free(name):
            _set_aside(path)
        elif path.is_file():
            with writing(path):
                path.unlink()

    def note(self, files: Mapping[str, Content]) -> None:
        """List these contents, by name, as written by frag-os."""
        lines = [] if self._written else [LIST_HEADING]
        for name, content in files.items():
            known = self._written.setdefault(json.dumps(name), set())
            if (checksum := _checksum(content)) not in known:
                known.add(checksum)
                lines.append(f"{checksum} {json.dumps(name)}\n")
        # A list that cannot be written, such as another user's, must not stop the output itself.
        with suppress(OSError), (self.path / LIST_NAME).open("a", encoding="ascii") as file:
            file.write("".join(lines))

    def _refusal(self, name: str, cure: str) -> InputError:
        """Return the error for a file that is in the way, which says why it may not be replaced."""
        why = "is no earlier output: frag-os did not write it"
        if self.has_written(name):
            why = "has been edited: frag-os replaces no earlier output that has changed"
        return InputError(f"{self.path / name}: it exists already, and {why}. {cure}")


def write_output(path: Path, content: Content) -> Path:
    """Write a file whose name the user gave. One that they have edited keeps its name, since they can give another."""
    with writing(path):
        target = path.resolve() if path.is_symlink() and path.is_file() else path
    folder = OutputFolder(target.parent)
    if folder.has_written(target.name):
        folder.require_free(target.name, content)
    folder.write({target.name: content})
    return path


def _set_aside(path: Path) -> None:
    """Give a file a free name beside its own, and tell the user."""
    names = (path.with_stem(f"{path.stem}-kept-{number}") for number in count(1))
    with writing(path):
        aside = next(name for name in names if not (name.exists() or name.is_symlink()))
        path.rename(aside)
    print(printable(f"{path} may hold work of yours, so it is kept as {aside.name}."), file=sys.stderr, flush=True)


def _looks_like(path: Path, sample: Content) -> bool:
    """Say whether a file is of this sample's kind. That is no proof, so it never lets a file be destroyed."""
    with writing(path), path.open("rb") as file:
        existing, data = file.read(MARKED_WITHIN), _encoded(sample)[:MARKED_WITHIN]
    # Only the letters count, since a spreadsheet changes the quotes and the separators.
    found_opening, opening = (re.sub(rb"[^A-Za-z]", b"", start) for start in (existing[: 4 * OPENING], data[:OPENING]))
    # A table's cells are users' text, in which a mark may stand by chance.
    marks = () if path.suffix.lower() == ".csv" else MARKS
    return found_opening.startswith(opening) and all((mark in existing) == (mark in data) for mark in marks)


def _encoded(content: Content) -> bytes:
    return content.encode("utf-8", errors="replace") if isinstance(content, str) else content


def _checksum(content: Content) -> str:
    return hashlib.sha256(_encoded(content)).hexdigest()
