import subprocess
import sys
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pytest

from frag_os.core import plain
from frag_os.core.errors import InputError
from frag_os.core.plain import Plain, added_later, digest, fingerprint, stored_as
from frag_os.store.codec import dumps, loads
from frag_os.structure import Responses, Stepping, Stop
from tests.samples import noise, rc, shaking


def test_a_building_and_its_results_come_back_from_storage_unchanged():
    building = rc(infills=[{"masonry": "weak"}])
    assert loads(dumps(building)) == building
    blank = Responses.blank(building.structure, 2, "crashed")
    np.testing.assert_equal(vars(loads(dumps(blank))), vars(blank))
    table = pd.DataFrame({"record": ["a", "$"], "im": [0.1, np.nan], "steps": [1, 2]})
    pd.testing.assert_frame_equal(loads(dumps(table)), table)


def test_equal_numbers_hash_alike():
    assert digest(1, (0.0, np.float64(2))) == digest(1.0, [-0.0, 2])


@pytest.mark.parametrize(
    "change",
    [
        {"structure": rc(loads__dead=6.01).structure},
        {"structure": rc(damping__ratio=0.04).structure},
        {"structure": rc(hinges={"hysteresis": "pinching"}).structure},
        {"motion": {"x": noise(1)}},
        {"motion": {"x": replace(noise(0), dt=0.01)}},
        {"stepping": Stepping(0.005, 3.0, refinement=2)},
        {"stop": Stop(0.05)},
    ],
)
def test_whatever_decides_a_result_changes_its_hash(change):
    analysis = shaking(rc().structure, x=noise(0))
    assert analysis.digest == shaking(rc().structure, x=noise(0)).digest
    assert analysis.digest != replace(analysis, **change).digest


def test_labels_and_capacities_do_not():
    structure = rc().structure
    first = structure.members[0]
    renamed = replace(
        first, role=replace(first.role, label="other"), along_depth=replace(first.along_depth, capacities={})
    )
    assert replace(structure, members=(renamed, *structure.members[1:])).digest == structure.digest


@pytest.fixture
def released(monkeypatch):
    """An object of a class that then leaves its tag free for the class of a later release."""
    monkeypatch.setattr(plain, "_CLASSES", dict(plain._CLASSES))

    @dataclass(frozen=True)
    class Damper(Plain, tag="a damper"):
        force: float

    del plain._CLASSES["a damper"]
    return Damper(2.0)


def later_release(default):
    @dataclass(frozen=True)
    class ViscousDamper(Plain, tag="a damper"):
        exponent: float | None = field(default=default, kw_only=True, metadata=added_later(1.0))
        strength: float = field(metadata=stored_as("force"))

    return ViscousDamper


def test_new_names_and_a_new_field_change_no_hash_and_lose_nothing(released):
    renamed = later_release(default=1.0)(2.0)
    assert (renamed.digest, fingerprint(renamed)) == (released.digest, fingerprint(released))
    assert loads(dumps(released)) == renamed == loads(dumps(renamed))


@pytest.mark.parametrize("default", [0.5, None])
def test_a_changed_default_is_another_analysis_and_leaves_stored_objects_as_they_were(released, default):
    changed = later_release(default)(2.0)
    assert changed.digest != released.digest
    assert fingerprint(changed) != fingerprint(released)
    assert loads(dumps(released)).exponent == 1.0
    assert loads(dumps(changed)).exponent == default


def test_a_field_from_a_later_release_is_not_dropped(released):
    stored = dumps(later_release(default=0.5)(2.0))
    plain._CLASSES["a damper"] = type(released)
    with pytest.raises(InputError, match="Upgrade frag-os"):
        loads(stored)


def test_two_classes_cannot_share_a_tag():
    with pytest.raises(TypeError, match="which Stop has"):

        class Halt(Plain, tag="Stop"):
            pass


def test_a_stored_class_is_found_though_its_module_was_not_imported():
    program = f"from frag_os.store.codec import loads; print(loads({dumps(Stop(0.05))!r}).drift)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "0.05"


def test_no_stored_class_lies_where_tags_are_not_sought():
    assert plain.tagged_class("no such tag") is None  # which has imported all the rest
    assert not [kind for kind in plain._CLASSES.values() if kind.__module__.split(".")[1] in ("cli", "engines")]
