"""Building files are TOML, and are checked key by key."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from frag_os.buildings.building import Building
from frag_os.buildings.explain import explain
from frag_os.buildings.imported.own_model import OwnModelFile
from frag_os.buildings.masonry import MasonryFile
from frag_os.buildings.oscillator import OscillatorFile
from frag_os.buildings.precast import PrecastFile
from frag_os.buildings.rc import RcFile
from frag_os.buildings.schema import FORMAT, BuildingFile
from frag_os.buildings.steel import SteelFile
from frag_os.core.announcements import note
from frag_os.core.errors import InputError, located, require_choice
from frag_os.core.limits import MODEL_MEMBERS
from frag_os.core.public import public
from frag_os.files.access import read_text

KINDS: dict[str, type[BuildingFile]] = {
    "rc": RcFile,
    "masonry": MasonryFile,
    "steel": SteelFile,
    "precast": PrecastFile,
    "oscillator": OscillatorFile,
    "opensees": OwnModelFile,
}
#: The shipped model that a user starts each kind from.
STARTERS = {kind: f"{kind}/starter.toml" for kind in ("rc", "masonry", "steel", "precast")}
STARTERS["oscillator"] = "oscillators/softening.toml"


@public
def load_building(path: str | Path) -> Building:
    """Read a building file of any kind, and build its model."""
    path = Path(path)
    description = read_description(path)
    with located(path):
        return replace(make_building(description, path.parent), source=str(path))


def read_description(path: Path) -> dict[str, Any]:
    """Read the keys of a building file, not yet checked. The file's own name is the default name."""
    text = read_text(path)
    # [3,5, 3,2] is valid TOML, and would double the storeys.
    for number, line in enumerate(text.split("\n"), 1):
        number_list = re.search(r"\[ *(-?\d+(?:,\d+)?(?:, +-?\d+(?:,\d+)?)+) *\]", line.partition("#")[0][:2000])
        if number_list and re.search(r"\d,\d", number_list[1]):
            raise InputError(
                f"{path}, line {number}: {number_list[0][:40]} seems to have decimal commas. "
                "Write decimal points, or a space after every comma."
            )
    try:
        return {"name": path.stem} | _parsed(text)
    except (ValueError, RecursionError) as error:
        cure = "a building file is TOML, with `key = value` lines, decimal points, and / in paths"
        raise InputError(f"{path}: {error}. Mend it: {cure}.") from None


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # As pasted from a web page or a word processor.
        plain = text.translate({0xA0: " ", 0x201C: '"', 0x201D: '"', 0x2212: "-"})
        return tomllib.loads(re.sub(r"(?m)^```.*", "", plain))


@public
def make_building(description: Mapping[str, Any], folder: str | Path = ".") -> Building:
    """Build a model from a dictionary with the keys of a building file. Files that it names are in `folder`."""
    if "kind" not in description:
        raise InputError(f'the key kind is missing. Begin with kind = "{next(iter(KINDS))}", or another kind.')
    if (kind := str(description["kind"]).strip().lower()) not in KINDS:
        require_choice("kind", str(description["kind"]), KINDS)
    description = {**description, "kind": kind}
    if isinstance(description.get("format"), int) and description["format"] > FORMAT:
        raise InputError(f"its format, {description['format']}, is newer than this frag-os reads. Upgrade frag-os.")
    schema = KINDS[description["kind"]]
    try:
        file = schema.model_validate({"name": "building"} | dict(description), context={"folder": Path(folder)})
        MODEL_MEMBERS.check(file.expected_members())
        building = file.build()
        script = building.structure.script
        MODEL_MEMBERS.check(script.count("element") if script else len(building.structure.parts))
        note(building.notices, building.name)
        return file.settlement.applied(building) if file.settlement else building
    except ValidationError as error:
        raise InputError(explain(error, schema)) from None


def shipped_model(name: str) -> Path:
    """Return the path of a file of `models/`, such as `rc/infilled-3-storey.toml`, in a wheel or a checkout."""
    package = Path(__file__).resolve().parents[1]
    return (package / "_models" if (package / "_models").is_dir() else package.parent / "models") / name


def starter_text(kind: str) -> str:
    """Return the text of the file from which a user starts a building of one kind."""
    require_choice("the kind", kind, STARTERS)
    return read_text(shipped_model(STARTERS[kind]))
