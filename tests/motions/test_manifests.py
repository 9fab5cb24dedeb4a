"""No row of a manifest is lost, and no motion stands for both components unseen."""

import shutil

import numpy as np
import pytest

import frag_os as fo
from frag_os import InputError, load_records
from frag_os.motions import save_records
from tests.motions.formats import peer, wrapped, write
from tests.samples import noise

FIRST, SECOND = noise(1).values, noise(2).values


@pytest.fixture
def load(tmp_path):
    for name, values in {"a.txt": FIRST, "b.txt": SECOND, "#3.txt": SECOND[::-1], "part.txt": 0.3 * FIRST}.items():
        write(tmp_path / name, wrapped(values, ".7f", 1))
    shutil.copy(tmp_path / "a.txt", tmp_path / "copy.txt")
    write(tmp_path / "rounded.txt", wrapped(FIRST, ".4f", 1))
    write(tmp_path / "padded.txt", wrapped(np.pad(FIRST, 30), ".7f", 1))
    write(tmp_path / "a.AT2", peer(FIRST, 0.02))
    return lambda text: load_records(write(tmp_path / "set.csv", [text]), dt=0.02, units="g")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,x\nfirst,a.txt\n#2,b.txt", ["first", "#2"]),
        ("name;x;scale\n#1;a.txt;1\n#2;b.txt;1", ["#1", "#2"]),
        ("name x\nfirst a.txt\n#2 b.txt", ["first", "#2"]),
        ("x\na.txt\n#3.txt", ["a", "#3"]),
        ("name,x\nfirst,a.txt\n%2,b.txt", ["first", "%2"]),
        ("x\na.txt\n#b.txt\n# more to come", ["a"]),
        ("name,x\nfirst,a.txt\n# second,b.txt\n# soft soil, pulses", ["first"]),
    ],
)
def test_names_that_look_like_comments(load, text, names):
    assert [record.name for record in load(text)] == names


@pytest.mark.parametrize(("row", "message"), [("#second,b.txt", "may be a name"), ("#2,c.txt", "c.txt is not there")])
def test_a_doubtful_row_is_refused(load, row, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        load(f"name,x\nfirst,a.txt\n{row}")


@pytest.mark.parametrize("y", ["a.txt", "./a.txt", "sub/../A.TXT", "copy.txt", "rounded.txt", "padded.txt", "a.AT2"])
def test_one_motion_as_both_components_is_refused_unless_it_is_meant(load, y):
    with pytest.raises(InputError, match="line 2: x and y hold the same motion"):
        load(f"x,y\na.txt,{y}")
    records = load(f"x,y,same_components\na.txt,{y},yes")
    assert (len(records[0].components), records.notices) == (2, ())


def test_a_scaled_copy_warns(load):
    assert [notice.code for notice in load("x,y\na.txt,part.txt").notices] == ["same_motion"]
    assert load("x,y\na.txt,b.txt").notices == ()


def test_a_folder_pairs_no_motion_with_its_copy(tmp_path):
    for label in ("000", "090"):
        write(tmp_path / f"{label}.AT2", peer(FIRST, 0.02, label))
    with pytest.raises(InputError, match="hold the same motion"):
        load_records(tmp_path)


def test_a_saved_set_with_equal_components_opens(tmp_path):
    saved = fo.RecordSet("diagonal", [fo.Record("#1", (noise(1), noise(1)))])
    again = load_records(save_records(saved, tmp_path))
    assert (again[0].name, len(again[0].components), again.notices[0].code) == ("#1", 2, "same_motion")
