"""This module writes building files: one to start from, and that of a fitted oscillator."""

from pathlib import Path

from frag_os.buildings.files import starter_text
from frag_os.buildings.oscillator import oscillator_file
from frag_os.core.public import public
from frag_os.esdof import Oscillator
from frag_os.files.outputs import OutputFolder, write_output


@public
def write_starter(kind: str, path: str | Path | None = None) -> Path:
    """Write a commented building file to start from, and return its path.

    Args:
        kind: rc, masonry, steel, precast or oscillator.
        path: the file to write; by default it is named after the kind, as in rc.toml.
    """
    text = starter_text(kind)
    path = Path(f"{kind}.toml" if path is None else path)
    folder = OutputFolder(path.parent)
    folder.require_free(path.name, text, "Choose another name with --out.")
    folder.write({path.name: text})
    return path


@public
def save_oscillator(oscillator: Oscillator, path: str | Path, *, name: str | None = None) -> Path:
    """Write a fitted oscillator as a building file, which `load_building` reads, and return its path.

    Args:
        name: the building's name in reports; by default, that of the file.
    """
    path = Path(path)
    return write_output(path, oscillator_file(oscillator, name or path.stem))
