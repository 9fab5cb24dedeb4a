import io
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from frag_os import Housner, InputError, Sa, load_records, read_pushover, read_record
from frag_os.motions import read_hazard, readers
from frag_os.motions.readers import as_record, read_traces
from tests.motions import formats
from tests.samples import ROOT, noise

NAME = Path("record")  # it says nothing of the format
PRECISION = 1e-5  # g; GeoNet's is the coarsest


def motion(seed, count=60, pga=0.3):
    values = noise(seed, seconds=count * 0.02).values
    values = values - values.mean()
    return pga * values / np.abs(values).max()


def read(data):
    return as_record(NAME, read_traces(NAME, data)[0], None, None)


def test_every_real_record_gives_its_answer(reference, expected):
    def check(name, right, **options):
        record = read_record(reference / name, **options)
        (found,) = record.components
        assert (found.dt, len(found.values)) == (approx(right["dt"]), right["npts"]), name
        assert found.pga == approx(right["pga_g"], rel=0.001), name
        assert Housner()(record) == approx(right["housner_m"], rel=0.01), name
        for period, sa in (right["sa_g"] | right.get("sa_g_between_samples", {})).items():
            assert Sa(float(period))(record) == approx(sa, rel=0.005), name
        assert {notice.code for notice in record.notices} <= {"caveat"}, name

    assert len(expected["records"]) > 25
    for name, right in expected["records"].items():
        args = dict(zip(right["args"][::2], right["args"][1::2], strict=True))
        options = {"dt": float(args.get("--dt", 0)) or None, "units": args.get("--units")}
        check(name, right, **options)
        for number, other in enumerate(right.get("other_channels", ()), 2):
            check(name, other, channel=str(number), **options)


def test_real_spectra_are_not_taken_for_records(reference):
    found = [path for pattern in ("*.rs", "*.SA.ASC", "*.V3", "*spectra.csv") for path in reference.rglob(pattern)]
    assert len(found) == 5
    for path in found:
        with pytest.raises(InputError, match=r"spectr|not an accel"):
            read_record(path, dt=0.01, units="g")


@pytest.mark.parametrize("writer", formats.AGENCIES + formats.TEXTS)
@given(
    seed=st.integers(0, 999),
    count=st.integers(150, 250),
    pga=st.floats(0.01, 2.5),
    dt=st.sampled_from([0.0025, 0.005, 0.01, 0.02]),
    newline=st.sampled_from(["\n", "\r\n", "\r\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from([0, 1, 3]),
)
def test_a_record_reads_back(writer, seed, count, pga, dt, newline, encoding, ending):
    values = motion(seed, count, pga)
    record = read((newline.join(writer(values, dt)) + ending * newline).encode(encoding))
    assert record.components[0].dt == approx(dt)
    assert np.abs(record.components[0].values - values).max() < PRECISION
    assert (record.notices, record.vertical) == ([], False)


def damaged(text):
    """Every line lost, doubled, joined to the next or garbled, and the file cut at many places."""
    lines = text.split("\n")
    for n, line in enumerate(lines):
        garbled = line[: len(line) // 2] + "?" + line[len(line) // 2 + 1 :]
        for change in ([], [line, line], [garbled], [line, "<html>"]):
            yield "\n".join([*lines[:n], *change, *lines[n + 1 :]])
        yield "\n".join([*lines[:n], "".join(lines[n : n + 2]), *lines[n + 2 :]])
    yield from (text[:length] for length in [*range(0, len(text), 61), *range(len(text) - 20, len(text))])


@pytest.mark.parametrize("writer", [*formats.AGENCIES, formats.counted])
def test_a_damaged_file_gives_the_right_record_or_an_error(writer):
    values, refused = motion(1, 37), 0
    for text in damaged("\n".join(writer(values, 0.02))):
        try:
            (found,) = read(text.encode()).components
        except InputError as error:
            assert str(error).startswith("record")
            refused += 1
        else:
            assert (found.dt, len(found.values)) == (approx(0.02), 37), text
            assert np.abs(found.values - values).max() < PRECISION, text
    assert refused > 30


def test_the_reader_of_the_recipe_passes_these_tests_once_it_is_listed(tmp_path, monkeypatch):
    recipe = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8").partition("## A reader of records")[2]
    reader = ModuleType("example")
    exec(recipe.partition("```python")[2].partition("```")[0], vars(reader))
    monkeypatch.setattr(readers, "FORMATS", (*readers.FORMATS, reader))
    formats.write(tmp_path / "a.txt", reader.write(motion(0), 0.02))
    (found,) = load_records(tmp_path)[0].components
    assert (found.dt, found.values) == (0.02, approx(motion(0), abs=PRECISION))
    test_a_damaged_file_gives_the_right_record_or_an_error(reader.write)


@pytest.mark.parametrize(
    ("writer", "divisors"), [(formats.afad, [2, 1]), (formats.csmip, [1, 3]), (formats.geonet, [1, 2])]
)
def test_a_file_of_three_channels_gives_its_horizontals(tmp_path, writer, divisors):
    records = load_records(formats.write(tmp_path / "a", writer(motion(0), 0.02)))
    assert [0.3 / component.pga for component in records[0].components] == approx(divisors, rel=1e-3)
    assert records.notices == ()


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("a.ASC", formats.esm(motion(0), 0.02, kind="VELOCITY")),
        ("a.ASC", formats.esm(motion(0), 0.02, kind="ACCELERATION RESPONSE SPECTRUM")),
        ("a.cor", [line.replace("Accelaration", "Displacement") for line in formats.itaca(motion(0), 0.02)]),
        ("a.V2c", [line.replace("acceleration", "velocity") for line in formats.cosmos(motion(0), 0.02)]),
        ("a.txt", [line.replace("ACCELERATION", "VELOCITY") for line in formats.peer(motion(0), 0.02)]),
        ("a_vel.txt", formats.wrapped(motion(0), ".5f", 1)),
        ("a.txt", ["Ground displacement", *formats.wrapped(motion(0), ".5f", 1)]),
        ("a.txt", [f"{0.1 * n} {1 / n}" for n in range(1, 40)]),
    ],
)
def test_other_quantities_are_not_taken_for_acceleration(tmp_path, name, lines):
    with pytest.raises(InputError, match=r"(?i)veloc|displ|spectr|'vel'|no acceleration"):
        read_record(formats.write(tmp_path / name, lines), dt=0.02, units="g")


@pytest.mark.parametrize("ending", ["", "\n", "\r\n\r\n", "\nEnd-of-da"])
@pytest.mark.parametrize("count", [37, 40])
def test_a_whole_cosmos_file_needs_no_closing_line(ending, count):
    channels = [formats.cosmos(motion(seed, count), 0.02)[:-1] for seed in (0, 1)]
    text = "\n".join(channels[0] + channels[1])
    for seed, trace in enumerate(read_traces(NAME, (text + ending).encode())):
        assert trace.values / formats.GAL == approx(motion(seed, count), abs=PRECISION)
    assert seed == 1
    for cut, message in ((2, "last value is cut short"), (10, f"promises {count} points")):
        with pytest.raises(InputError, match=message):
            read_traces(NAME, text[:-cut].encode())


def test_a_peak_that_the_header_contradicts_warns():
    lines = formats.esm(motion(0), 0.02)
    (notice,) = read("\n".join([*lines[:-1], "900.000000"]).encode()).notices
    assert notice.code == "peak_differs"


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
def test_obspy_formats(tmp_path, kind):
    obspy = pytest.importorskip("obspy")

    def save(channel, values, cut=0):
        header = {"delta": 0.005, "channel": channel, "station": "ABC"}
        obspy.Trace(values, header).write(stream := io.BytesIO(), format=kind)
        (tmp_path / channel).write_bytes(stream.getvalue()[: -cut or None])
        return tmp_path / channel

    for seed, channel in enumerate(["HNN", "HNE", "HNZ", "HHE"]):
        save(channel, (9.80665 * motion(seed)).astype("f4"))
    (record,) = load_records(tmp_path, units="m/s2")
    assert [component.dt for component in record.components] == [0.005, 0.005]
    assert [component.values for component in record.components] == [approx(motion(n), abs=1e-7) for n in (1, 0)]
    with pytest.raises(InputError, match="units"):
        read_record(tmp_path / "HNE")
    with pytest.raises(InputError, match="Download it again"):
        read_record(save("HNE", motion(0, 3000).astype("f4"), cut=100), units="g")
    with pytest.raises(InputError, match="counts"):
        read_record(save("HNE", (1e6 * motion(0)).astype("i4")), units="g")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_record, "37 0.02\n0.0 0.1", "one line follows the count"),
        (read_pushover, "0,0\n1e308,400\n0.03,800", "line 2: '1e308' is far too large"),
        (read_hazard, "0.1 10\n1e308 475", "far too large"),
    ],
)
def test_what_a_fuzzer_found(tmp_path, reader, text, message):
    with pytest.raises(InputError, match=message):
        reader(formats.write(tmp_path / "a.txt", [text]))
