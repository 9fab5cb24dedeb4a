import numpy as np
import pytest
from pytest import approx

from frag_os import InputError, load_records, make_building, read_record, time_history
from tests.samples import OSCILLATOR, G, noise, write_at2

MOTION = noise(0, seconds=2.06)  # 103 points, so that a wrapped file's last line is short
TIMES = 0.02 * np.arange(103)


def values_of(path, **options):
    (motion,) = read_record(path, **options).components
    assert motion.dt == approx(0.02)
    return motion.values


@pytest.mark.parametrize("title", ["Time history of the ground at El Centro", "El Centro 1940 north south part in g"])
def test_a_title_with_a_word_for_each_value_of_a_line_is_no_header(tmp_path, title):
    rows = [" ".join(map(str, MOTION.values[n : n + 8])) for n in range(0, 103, 8)]
    (tmp_path / "a.txt").write_text("\n".join([title, *rows]))
    assert values_of(tmp_path / "a.txt", dt=0.02, units="g") == approx(MOTION.values)
    (tmp_path / "a.txt").write_text("\n".join([title, *rows[:-1]]))
    with pytest.raises(InputError, match="may be channels, or one series"):
        values_of(tmp_path / "a.txt", dt=0.02, units="g")


def test_at2_in_its_variants(tmp_path):
    text = write_at2(tmp_path / "a.AT2", MOTION).read_text()
    lines = text.split("\n")
    variants = {
        "as written": text,
        "old count line": text.replace(lines[3], "  103   0.0200   NPTS, DT"),
        "doubled carriage returns": text.replace("\n", "\r\r\n"),
        "numbers run together": text.replace(" -", "-").replace(" -", "-"),
        "padded, with a closing line": text.rstrip() + "  0.0000000E+00\n*** End Data ***\n",
    }
    for name, variant in variants.items():
        (tmp_path / "b.txt").write_bytes(variant.encode())
        assert values_of(tmp_path / "b.txt") == approx(MOTION.values, rel=1e-6), name


def test_an_at2_cut_anywhere_is_refused(tmp_path):
    text = write_at2(tmp_path / "a.AT2", MOTION).read_text().rstrip()
    for length in [*range(len(text) - 40, len(text)), len(text) // 2]:
        (tmp_path / "a.AT2").write_text(text[:length])
        with pytest.raises(InputError, match=r"a\.AT2.*Download it again"):
            read_record(tmp_path / "a.AT2")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("\n".join(map(str, MOTION.values)), {"dt": 0.02, "units": "g"}),
        ("\n".join(" ".join(map(str, MOTION.values[n : n + 8])) for n in range(0, 103, 8)), {"dt": 0.02, "units": "g"}),
        ("\n".join(f"{t:.2f}\t{a * G * 100}" for t, a in zip(TIMES, MOTION.values, strict=True)), {"units": "cm/s2"}),
        ("103 0.02\n" + "\n".join(f"{t:.2f} {a}" for t, a in zip(TIMES, MOTION.values, strict=True)), {"units": "g"}),
        (
            "Time [s],Vel [m/s],Acc [m/s²]\n"
            + "\n".join(f"{t},1,{a * G}" for t, a in zip(TIMES, MOTION.values, strict=True)),
            {},
        ),
        ("t;a (g)\n" + "\n".join(f"{t};{a}".replace(".", ",") for t, a in zip(TIMES, MOTION.values, strict=True)), {}),
        (
            "# t, NS, EW\n" + "\n".join(f"{t}, 1, {a}" for t, a in zip(TIMES, MOTION.values, strict=True)),
            {"units": "g", "channel": "EW"},
        ),
    ],
    ids=["one column", "wrapped", "timed", "counted", "headed", "decimal commas", "channel"],
)
def test_text_layouts(tmp_path, text, options):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    assert values_of(tmp_path / "a.txt", **options) == approx(MOTION.values)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("0.1\n0.2\n0.1", {"units": "g"}, "time step"),
        ("0.1\n0.2\n0.1", {"dt": 0.01}, "units"),
        ("0 0.1\n0.01 0.2\n0.02 0.1", {"dt": 0.02, "units": "g"}, "time step is 0.01"),
        ("t a(g)\n0 0.1\n0.01 0.2\n0.02 0.1", {"units": "m/s2"}, "is in g"),
        ("0 0.1\n0.01 0.2\n0.02 0.1\n0.05 0.1", {"units": "g"}, "line 4: the time step changes"),
        ("0 0.1\n0.01 0.2\n0.02", {"units": "g"}, "line 3: 1 values"),
        ("0 0.1\n0.01 0.2\n0.02 O.1", {"units": "g"}, "line 3"),
        ("0 0.1\n0.01 nan\n0.02 0.1", {"units": "g"}, "line 2"),
        ("50 0.01\n0 0.1\n0.01 0.2\n0.02 0.1", {"units": "g"}, "promises 50"),
        ("Period,Sa\n0.1,0.5\n0.2,0.7\n0.3,0.6", {"units": "g"}, "spectrum"),
        ("time\tacc\nabout 0\t0.1\n0.01\t0.2\n0.02\t0.1", {"units": "g"}, "line 2"),
        ("", {}, "no table"),
        ("0,12\n-0,25\n0,5\n", {"dt": 0.01, "units": "g"}, "decimal mark"),
        ("0 0.1\n10 0.2\n20 0.1", {"units": "g"}, "too long"),
        ("0 0.1 0.01 0.3\n0.02 0.2 0.03 0.1\n0.04 0.1 0.05 0.2", {"units": "g"}, "several pairs"),
        ("Time,Velocity\ns,m/s\n0,0.1\n0.01,0.2", {"units": "m/s2"}, "not acceleration"),
    ],
)
def test_text_that_cannot_be_trusted(tmp_path, text, options, message):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_record(tmp_path / "a.txt", **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Acceleration (cm/s2)\nNPTS= 3, DT= 0.02\n98.0665 0 -98.0665", {}),
        ("1 0.1\n2 0\n3 -0.1", {"dt": 0.02, "units": "g"}),
        ("time_ms,acc\n0,0.1\n20,0\n40,-0.1", {"units": "g"}),
        ("Acc（g）,Remark,Time (s)\n-,,s\n0.1,ok,0\n0,ok,0.02\n-0.1,ok,0.04", {}),
        ("3\n0.1\n0\n-0.1", {"dt": 0.02, "units": "g"}),
        ("time acc\ns gal\n0 98.0665\n0.02 0\n0.04 -98.0665", {}),
    ],
)
def test_headers_that_change_the_meaning_of_the_numbers(tmp_path, text, options):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    assert values_of(tmp_path / "a.txt", **options) == approx([0.1, 0, -0.1])


@pytest.mark.parametrize("label", ["UP", "DWN", "U-D", "UD2", "DN", "U", "V1", "HNZ"])
def test_a_vertical_component_is_never_analysed(tmp_path, label):
    for n, component in enumerate(["0", "90", label]):
        write_at2(tmp_path / f"{n}.AT2", noise(n), f"Quake, Station, {component}")
    np.savetxt(tmp_path / "station_HNZ.txt", MOTION.values)
    assert [len(record.components) for record in load_records(tmp_path)] == [2]
    with pytest.raises(InputError, match="vertical"):
        time_history(make_building(OSCILLATOR), read_record(tmp_path / "2.AT2"))
    write_at2(tmp_path / "2.AT2", noise(2), "Quake, Station, third")
    with pytest.raises(InputError, match="none is known as vertical"):
        load_records(tmp_path)


def test_a_peer_folder_pairs_itself_and_leaves_out_the_rest(tmp_path):
    write_at2(tmp_path / "A000.AT2", noise(1), "Quake, 1/1/2000, A, 0")
    write_at2(tmp_path / "A090.AT2", noise(2), "Quake, 1/1/2000, A, 90")
    write_at2(tmp_path / "A-UP.AT2", noise(3), "Quake, 1/1/2000, A, UP")
    write_at2(tmp_path / "A000.VT2", noise(4), "Quake, 1/1/2000, A, 0", "VELOCITY TIME SERIES IN UNITS OF CM/S")
    write_at2(tmp_path / "B000.AT2", noise(5, pga=30), "Quake, 1/1/2000, B, 0")
    (tmp_path / "README.txt").write_text("Downloaded last week.")
    records = load_records(tmp_path)
    assert [(r.name, len(r.components)) for r in records] == [("A000", 2), ("B000", 1)]
    assert records[0].components[1].values == approx(noise(2).values, rel=1e-6)
    assert records.notices == ()
    assert [notice.code for notice in records[1].notices] == ["implausible_pga"]


def test_a_manifest_pairs_files_of_any_format(tmp_path):
    write_at2(tmp_path / "a.AT2", MOTION)
    np.savetxt(tmp_path / "b.txt", MOTION.values * G)
    np.savetxt(tmp_path / "c.txt", noise(9).values * G)
    (tmp_path / "set.csv").write_text("Name;X;Y;dt;units\nmine;c.txt;b.txt;0,02;m/s2\n\n;a.AT2;;;\n")
    records = load_records(tmp_path / "set.csv")
    assert [(r.name, len(r.components)) for r in records] == [("mine", 2), ("a", 1)]
    assert records["mine"].components[1].values == approx(MOTION.values)
    (tmp_path / "set.csv").write_text("x\na.AT2\nmissing.AT2\n")
    with pytest.raises(InputError, match=r"set\.csv, line 3: .*missing\.AT2"):
        load_records(tmp_path / "set.csv")
    with pytest.raises(InputError, match="Did you mean 'p695-far-field'"):
        load_records("p695-farfield")
