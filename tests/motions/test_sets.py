import gzip
import io
import shutil
import struct
import tarfile
import zipfile

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os import InputError, load_records
from frag_os.motions import save_records
from tests.motions.formats import afad, esm, knet, peer, wrapped, write
from tests.samples import PORTAL, ROOT, described, noise, noise_set


def series(pga):
    """Its PGA names it."""
    values = noise(round(1000 * pga), seconds=2).values
    return pga * (values - values.mean()) / np.abs(values - values.mean()).max()


def peaks(records):
    return [[round(component.pga, 3) for component in record.components] for record in records]


def messages(records):
    return " ".join(str(notice) for notice in [*records.notices, *(n for r in records for n in r.notices)])


@pytest.fixture
def download(tmp_path):
    folder = tmp_path / "download"
    for label, pga in (("HNN", 0.1), ("HNE", 0.2), ("HNZ", 0.3)):
        write(folder / "esm" / f"ABC.{label}.ACC.ASC", esm(series(pga), 0.01, label))
        write(folder / "esm" / f"ABC.{label}.CV.ASC", esm(series(pga + 0.01), 0.01, label, processing="none"))
        write(folder / "esm" / f"ABC.{label}.VEL.ASC", esm(series(pga), 0.01, label, kind="VELOCITY"))
    for n, suffix in enumerate(["NS1", "EW1", "UD1", "NS2", "EW2", "UD2"], 1):
        write(folder / "kik" / f"ABC001.{suffix}", knet(series(0.1 * n), 0.01, str(n)))
    write(folder / "RSN1_A000.AT2", peer(series(0.15), 0.01, "0"))
    write(folder / "RSN1_A090.AT2", peer(series(0.25)[:77], 0.02, "90"))
    write(folder / "__MACOSX" / "._RSN1_A000.AT2", ["\0"])
    write(folder / "stations.csv", ["name,magnitude,distance", "first,6.1,10", "second,5.9,25"])
    write(folder / "weights.txt", ["0.5", "-0.2", "0.7"])
    write(folder / "map.png", ["\0"])
    return folder


DOWNLOADED = [[0.15, 0.25], [0.2, 0.1], [0.5, 0.4]]


@pytest.mark.parametrize("kind", [None, "zip", "gztar", "tar"])
def test_a_download_pairs_itself(download, kind):
    records = load_records(shutil.make_archive(download, kind, download) if kind else download)
    assert (records.name, peaks(records)) == ("download", DOWNLOADED)
    assert [(c.dt, len(c.values)) for c in records[0].components] == [(0.01, 100), (0.02, 77)]
    for reason in ("borehole: ABC001.EW1", "unprocessed: ABC.HNE.CV", "accelerogram: stations.csv"):
        assert reason in messages(records)
    assert "vertical" not in messages(records) and "VEL" not in messages(records)


def test_a_file_that_is_left_out_for_its_name_alone_warns(tmp_path):
    for n, name in enumerate(["a_x.txt", "a_y.txt", "a_z.txt", "b_vel.txt"], 1):
        write(tmp_path / name, wrapped(series(0.1 * n), ".6f", 1))
    said = messages(load_records(tmp_path, dt=0.01, units="g"))
    assert "a_z.txt" in said and "b_vel.txt" in said and "a_x.txt" not in said


def test_archives_within_archives_and_beside_their_own_files(download, tmp_path):
    shutil.make_archive(download / "kik", "gztar", download / "kik")
    shutil.rmtree(download / "kik")
    shutil.make_archive(download / "esm", "zip", download / "esm")
    shutil.copy(download / "RSN1_A000.AT2", download / "RSN1_A000 - Copy.AT2")
    (download / "RSN1_A090.AT2.gz").write_bytes(gzip.compress((download / "RSN1_A090.AT2").read_bytes()))
    records = load_records(shutil.make_archive(tmp_path / "all", "zip", download))
    assert (records[0].name, peaks(records)) == ("RSN1_A000", DOWNLOADED)
    assert "repeat other files: RSN1_A000 - Copy.AT2" in messages(records)


@pytest.mark.parametrize("kind", ["zip", "gztar", "tar"])
def test_a_damaged_archive_never_gives_a_smaller_set(download, kind):
    path = download.parent / shutil.make_archive(download, kind, download)
    data = path.read_bytes()
    for at in range(0, len(data), len(data) // 12):
        flipped = [] if kind == "tar" else [data[:at] + bytes([data[at] ^ 255]) + data[at + 1 :]]  # tar has no checksum
        for damaged in [data[:at], data[: at // 512 * 512], *flipped]:
            path.write_bytes(damaged)
            try:
                assert peaks(load_records(path)) == DOWNLOADED
            except InputError as error:
                assert "Download it again" in str(error)


def test_a_failed_download_is_not_passed_over(download):
    write(download / "RSN2_B000.AT2", ["<html>Please sign in</html>"])
    with pytest.raises(InputError, match="RSN2_B000"):
        load_records(download)


def test_peer_factors_that_are_not_applied_warn(download):
    table = [" -- Summary of Metadata of Selected Records --", "Result ID, Record Sequence Number, Scale Factor"]
    for factor, warns in (("1.0", False), ("2.5", True)):
        write(download / "_SearchResults.csv", [*table, f"1, 1, {factor}", "", "0.01, 0.2, 0.3"])
        assert ("are not applied" in messages(load_records(download))) == warns


def test_two_instruments_of_one_station_stay_apart_and_count_once(tmp_path):
    for n, label in enumerate(["HGE", "HGN", "HNE", "HNN"], 1):
        write(tmp_path / f"{label}.ASC", esm(series(0.1 * n), 0.01, label))
    records = load_records(tmp_path)
    assert (peaks(records), {record.group for record in records}) == ([[0.1, 0.2], [0.3, 0.4]], {"HGE"})
    assert "name one event and station" in messages(records)


@pytest.mark.parametrize(
    ("names", "pairs"),
    [
        (["a_x.txt", "a_y.txt", "a_z.txt"], [[0.1, 0.2]]),
        (["a.NS.dat", "a.WE.dat", "b.NS.dat"], [[0.2, 0.1], [0.3]]),
        (["H1_7.txt", "H2_7.txt", "H2_8.txt"], [[0.1, 0.2], [0.3]]),
        (["LOS000.acc", "LOS270.acc"], [[0.1, 0.2]]),
        (["gm_1.txt", "gm_2.txt"], [[0.1], [0.2]]),
        (["gm010.txt", "gm011.txt", "gm100.txt"], [[0.1], [0.2], [0.3]]),
        (["gm_e.txt", "gm_f.txt", "gm_n.txt"], [[0.1], [0.2], [0.3]]),
        (["X/a.txt", "Y/a.txt", "Z/a.txt"], [[0.1, 0.2]]),
        (["acc/a.txt", "velocities/a.txt", "Disp/a.txt", "Vertical/a.txt"], [[0.1]]),
        (["one/a.txt", "two/a.txt"], [[0.1], [0.2]]),
    ],
)
def test_text_files_pair_by_their_names_alone(tmp_path, names, pairs):
    for n, name in enumerate(names, 1):
        write(tmp_path / name, wrapped(series(0.1 * n), ".6f", 1))
    assert peaks(load_records(tmp_path, dt=0.01, units="g")) == pairs


def test_a_record_beside_its_converted_copy_warns(tmp_path):
    write(tmp_path / "a.AT2", peer(series(0.1), 0.01))
    write(tmp_path / "b.txt", wrapped(980 * series(0.1), ".3f", 1))
    assert "b.txt hold the motion of another file" in messages(load_records(tmp_path, dt=0.01, units="gal"))


def test_columns_pair_only_if_they_are_named_as_components(tmp_path):
    rows = [f"{0.01 * n},{a},{b}" for n, (a, b) in enumerate(zip(series(0.1), series(0.2), strict=True))]
    assert peaks(load_records(write(tmp_path / "a.csv", ["t,x (g),y (g)", *rows]))) == [[0.1, 0.2]]
    with pytest.raises(InputError, match="not known as two horizontals"):
        load_records(write(tmp_path / "a.csv", ["t,raw (g),filtered (g)", *rows]))


def test_the_real_folders(reference):
    counts = {"afad": [2, 2], "csmip": [2, 2], "esm": [2], "geonet": [2], "knet": [2, 1], "peer": [1, 1, 1, 2, 1, 1]}
    for name, right in counts.items():
        assert [len(record.components) for record in load_records(reference / "records" / name)] == right, name


@pytest.fixture
def files(tmp_path):
    write(tmp_path / "in" / "a.AT2", peer(series(0.1), 0.01, "0"))
    write(tmp_path / "in" / "b.txt", wrapped(9.80665 * series(0.2), ".6f", 1))
    write(tmp_path / "in" / "three.txt", afad(series(0.6), 0.01))
    return tmp_path / "in"


def test_a_manifest_as_a_spreadsheet_saves_it(files):
    text = (
        "My set;;\r\n\r\nName;X;Y;X channel;dt (ms);Units;Scale;Magnitude;Weight;Same components\r\n"
        "Città;A.at2;.\\a.AT2;;;;1,5;6,1;2;Yes\r\n;b.txt;;;5;M/S²;;\r\n"
        ";three.txt;three.txt;;;;;\r\nn;three.txt;;n-s;;;;\r\n;;;\r\n"
    )
    (files / "Manifest.CSV").write_bytes(text.encode("cp1252"))
    for source in (files, shutil.make_archive(files, "zip", files.parent, "in")):
        records = load_records(source)
        assert peaks(records) == [[0.15, 0.15], [0.2], [0.3, 0.6], [0.6]]
        assert [(r.name, r.group) for r in records][::3] == [("Città", "Città"), ("n", "three")]
        assert records["b"].components[0].dt == 0.005
        assert "not used: weight." in messages(records)


def test_a_manifest_in_a_workbook(files):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["x", "scale to PGA (m/s2)"], ["a.AT2", 4.903325], ["a.AT2", 9.80665]):
        book.active.append(row)
    book.save(files / "set.xlsx")
    records = load_records(files / "set.xlsx")
    assert (peaks(records), [record.group for record in records]) == ([[0.5], [1.0]], ["a", "a"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,unit\na.AT2,g", "line 1: the column 'unit' is unknown. Did you mean 'units'"),
        ("x,Scale factor\na.AT2,2", "Did you mean 'scale'"),
        ("x,file y\na.AT2,a.AT2", "Did you mean 'y'"),
        ("x,scale\na.AT2,0", "line 2: the scale factor is 0"),
        ("x,scale (%)\na.AT2,50", "scale is in '%'"),
        ("x\nthree.txt", "line 2: .* has the channels N-S, E-W, U-D"),
        ("x,x_channel\nthree.txt,U-D", "vertical"),
        ("x,dt\na.AT2,0.02", "time step is 0.01"),
        ("x\na.AT2\na.AT2", "2 records are named 'a'"),
        ("x,level\na.AT2,0.2", "level and im go together"),
        ("x,level,im\na.AT2,0.2,PGA\na.AT2,0.3,PGV", "one measure for all"),
        ("x,level,im\na.AT2,0.2,PGA\na.AT2,,", "a has no level"),
        ("file\na.AT2", "no column is named x"),
    ],
)
def test_manifests_that_cannot_be_trusted(files, text, message):
    with pytest.raises(InputError, match=message):
        load_records(write(files / "set.csv", [text]))


def test_a_saved_set_reads_back(tmp_path):
    pairs = fo.RecordSet("", [fo.Record("=a, b", (noise(0), noise(1, dt=0.01))).scaled(2), noise_set(1, 2)[0]])
    stripes = {0.2: pairs.both_ways(), 1 / 3: pairs.first(1)}
    saved = fo.RecordSet.by_stripe("mine", stripes, fo.AvgSa([0.3, 1.0], components="rotd50"))
    again = load_records(save_records(saved, tmp_path))
    assert (again.im, again.levels) == (saved.im, [0.2, 1 / 3])
    for one, other in zip(saved, again, strict=True):
        assert (one.name, one.group, one.scale) == (other.name.lstrip("'"), other.group.lstrip("'"), other.scale)
        assert [c.digest for c in one.components] == [c.digest for c in other.components]
    assert ",=" not in (tmp_path / "manifest.csv").read_text().replace('"', "")
    assert len(load_records(save_records(pairs, tmp_path))) == 2
    (tmp_path / "manifest.csv").write_text(edited := (tmp_path / "manifest.csv").read_text().replace("r0", "mine"))
    with pytest.raises(InputError, match="exists already"):
        save_records(saved, tmp_path)
    assert (tmp_path / "manifest.csv").read_text() == edited


def test_the_strongest_pairs_and_their_larger_components():
    """Miano et al. rank by the geometric mean of PGA, then keep the larger component."""
    pgas = [(0.1, 0.5), (0.3, 0.25), (0.1, 0.1), (0.2, 0.9)]
    pool = fo.RecordSet("pool", [fo.Record(str(p), tuple(noise(0, pga=pga) for pga in p)) for p in pgas])
    assert peaks(pool.strongest(2).larger_components()) == [[0.9], [0.3]]
    assert peaks(pool.strongest(2, fo.PGA(components="larger"))) == [[0.2, 0.9], [0.1, 0.5]]
    assert pool.strongest(9).name == "pool, strongest 4"
    assert peaks(pool.first(1).both_ways()) == [[0.1, 0.5], [0.5, 0.1]]
    assert peaks(pool.first(1).both_ways().single_components()) == [[0.1], [0.5]]


def test_the_shipped_manifests(tmp_path):
    def loaded(name):
        text = (ROOT / "records" / name).read_text(encoding="utf-8")
        for n, file in enumerate({cell for cell in text.replace("\n", ",").split(",") if cell.endswith(".txt")}, 1):
            write(tmp_path / file, [f"{0.01 * at} {value}" for at, value in enumerate(series(0.01 * n))])
        return load_records(write(tmp_path / name, [text]), units="g")

    masi, stripes = loaded("masi-2015.csv"), loaded("stripes.example.csv")
    assert (len(masi), len({record.group for record in masi})) == (50, 40)
    assert [9.80665 * masi[n].components[0].pga for n in (0, 30, 49)] == approx([0.37, 4.96, 3.54])
    assert (stripes.im, stripes.levels) == (fo.Sa(0.5, components="larger"), [0.2, 0.6])


def test_limits_are_checked_before_anything_is_read(tmp_path):
    with pytest.raises(InputError, match="3,000,000 points in a record are over the limit"):
        fo.read_record(write(tmp_path / "a.AT2", ["NPTS= 3000000, DT= 0.01", "1 2"]))
    with pytest.raises(InputError, match="points in a record are over the limit"):
        fo.read_record(write(tmp_path / "a.txt", ["x"] * 2_001_000))
    with pytest.raises(InputError, match="20,001 records in a set are over the limit"):
        load_records(write(tmp_path / "set.csv", ["x", *["absent.AT2"] * 20_001]))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name in "abc":
            archive.writestr(name, "1234567")
    (tmp_path / "a.zip").write_bytes(stream.getvalue().replace(struct.pack("<2I", 7, 7), struct.pack("<2I", 7, 2**31)))
    member = tarfile.TarInfo("a")
    member.size = 5 * 10**9
    (tmp_path / "a.tar").write_bytes(member.tobuf() + bytes(1024))
    for name in ("a.zip", "a.tar"):
        with pytest.raises(InputError, match="unpacked bytes in an archive are over the limit"):
            load_records(tmp_path / name)
    grid = dict.fromkeys(("geometry__bays_x", "geometry__bays_y", "geometry__storey_heights"), [4.0] * 30)
    with pytest.raises(InputError, match="84,630 members in a model are over the limit"):
        fo.make_building(described(PORTAL, **grid))
