"""Tables of results as people write them give the curve of a clean table, or a refusal that names the cause."""

import numpy as np
import pytest
from pytest import approx

from frag_os import InputError
from frag_os.fragility.imported.result_files import fit_demands_file

LEVELS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
#: The intensity at which each record's demand reaches 0.02, and that from which it collapses.
REACHED = dict(zip("123456", [0.25, 0.32, 0.41, 0.47, 0.55, 0.66], strict=True))
COLLAPSED = dict(zip("123456", [0.4, 0.5, 0.6, 0.6, 0.7, 0.8], strict=True))
MEDIAN = np.exp(np.log(list(REACHED.values())).mean())


def rows(name=lambda record, im: f"GM{record}", extra=None):
    return [
        ",".join([name(record, im), str(im), f"{0.02 * im / reached:.6f}", *([extra(record, im)] if extra else [])])
        for record, reached in REACHED.items()
        for im in LEVELS
    ]


def marks(yes, no):
    return lambda record, im: yes if im >= COLLAPSED[record] else no


@pytest.fixture
def fitted(tmp_path):
    def fit(lines, header="record,im,edp", capacity=0.02, plan="ida"):
        (tmp_path / "a.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
        return fit_demands_file(tmp_path / "a.csv", {"state": capacity}, plan)

    return fit


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("is_collapsed", "1", "0"),
        ("Collapsed?", "Yes", "No"),
        ("isCollapsed", "TRUE", "FALSE"),
        ("Collapse flag", "1.0", "0.0"),
        ("collapse (Y/N)", "Y", "N"),
        ("has-collapsed", "x", ""),
        ("Collasso", "sì", "no"),
        ("outcome", "Collapse", "OK"),
        ("collapse status", "collapsed", "not collapsed"),
    ],
)
def test_a_column_of_collapses_under_any_plain_heading(fitted, heading, yes, no):
    clean = fitted(rows(extra=marks("1", "0")), "record,im,edp,collapsed", 0.1)["state"]
    found = fitted(rows(extra=marks(yes, no)), f"record,im,edp,{heading}", 0.1)["state"]
    assert 0.45 < clean.median < 0.6
    assert (found.median, found.beta) == (clean.median, clean.beta)


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("failed", "1", "0"),
        ("converged", "0", "1"),
        ("not collapsed", "0", "1"),
        ("no_collapse", "0", "1"),
        ("survived", "no", "yes"),
        ("collapsed (0 = yes)", "0", "1"),
        ("status", "Collapse", "timed out"),
        ("notes", "dynamic instability", ""),
        ("notes", "did not converge", ""),
        ("C", "1", "0"),
        ("flag", "*", ""),
        ("run_ok", "0", "1"),
        ("run status", "aborted", "done"),
        ("remark", "C", ""),
        ("stopped at", "3.2", ""),
        ("exit code", "-3", "0"),
        ("esito", "rotto", "integro"),
        ("collapsed", "2", "0"),
    ],
)
def test_a_column_that_may_mark_collapse_is_never_passed_over(fitted, heading, yes, no):
    with pytest.raises(InputError, match=r"collapse"):
        fitted(rows(extra=marks(yes, no)), f"record,im,edp,{heading}")


@pytest.mark.parametrize("plan", ["ida", "cloud"])
@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("pulse", lambda record, im: str(int(record) % 2)),
        ("station", lambda record, im: "San Nicolas" if record == "1" else f"Site {record}"),
        ("scale factor", lambda record, im: f"{im * 3:.2f}"),
        ("analyst", lambda record, im: "AB"[round(10 * im) % 2]),
        ("notes", lambda record, im: "run again" if im == 0.8 else ""),
        ("converged", lambda record, im: "1"),
        ("status", lambda record, im: "ok"),
    ],
)
def test_other_columns_change_nothing(fitted, heading, cell, plan):
    found = fitted(rows(extra=cell), f"record,im,edp,{heading}", plan=plan)
    assert found["state"].median == fitted(rows(), plan=plan)["state"].median


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
@pytest.mark.parametrize("name", ["#{}", "#{}b", "%{}", "!{}", "//{}"])
@pytest.mark.parametrize("marked", ["456", "123456"])
def test_a_name_may_begin_with_a_comment_mark(fitted, name, marked, separator):
    lines = rows(lambda record, im: (name if record in marked else "GM{}").format(record))
    found = fitted([line.replace(",", separator) for line in lines], separator.join(["record", "im", "edp"]))
    assert found["state"].median == approx(MEDIAN, rel=1e-3)


@pytest.mark.parametrize("name", ["#GM6", "# 6", "//GM6", "% GM6", "!GM6"])
def test_a_row_that_may_be_commented_out_is_refused(fitted, name):
    with pytest.raises(InputError, match=r"line 42: .* may be a name, or begin a row that is commented out"):
        fitted(rows(lambda record, im: name if record == "6" else f"GM{record}"))


@pytest.mark.parametrize(
    "comment", ["# checked, twice", "#GM1,0.9,0.001", "# GM7,0.1,0.5", "#record,im,edp", "#2 next"]
)
def test_comments_stay_comments(fitted, comment):
    assert fitted([*rows()[:8], comment, *rows()[8:]])["state"].median == approx(MEDIAN, rel=1e-3)


@pytest.mark.parametrize("plan", ["ida", "stripes"])
@pytest.mark.parametrize("slip", ["gm6", "GM 6", "GM_6", "GM-6", "GM06", "GM6.", "GM\xa06", "GM6\u200b", "ＧＭ6"])
def test_a_second_spelling_makes_no_second_record(fitted, slip, plan):
    lines = rows(lambda record, im: slip if (record, im) == ("6", 0.3) else f"GM{record}")
    with pytest.raises(InputError, match=r"line 44: .* is spelled 'GM6' on line 42"):
        fitted(lines, plan=plan)


@pytest.mark.parametrize("level", [0.1, 0.3, 0.8])
def test_a_mistyped_name_makes_no_record_of_one_row(fitted, level):
    with pytest.raises(InputError, match="'MG6' has this row alone"):
        fitted(rows(lambda record, im: "MG6" if (record, im) == ("6", level) else f"GM{record}"))


@pytest.mark.parametrize("slip", ["MG6", "GM6.AT2"])
def test_a_name_that_is_mistyped_from_some_row_on_makes_no_second_record(fitted, slip):
    with pytest.raises(InputError, match=f"'{slip}' begins at 0.4, where 'GM6' ends"):
        fitted(rows(lambda record, im: slip if record == "6" and im >= 0.4 else f"GM{record}"))


def test_a_record_may_begin_later_than_the_others(fitted):
    lines = [line for line in rows() if not line.startswith("GM6,0.1,")]
    assert len(lines) == len(rows()) - 1
    assert fitted(lines)["state"].median == approx(MEDIAN, rel=1e-3)


def test_a_record_may_fail_in_its_first_analysis(fitted):
    assert fitted([*rows(), "GM7,0.1,0.04"])["state"].median == approx((MEDIAN**6 * 0.05) ** (1 / 7), rel=1e-3)


def test_a_name_may_begin_with_a_hash_beside_names_that_begin_with_a_year(fitted):
    lines = rows(lambda record, im: "#6" if record == "6" else f"199{record} event")
    assert fitted(lines)["state"].median == approx(MEDIAN, rel=1e-3)


def test_like_names_of_whole_records_stay_apart(fitted):
    names = dict(zip(REACHED, ["a", "A", "GM1_1", "GM11", "x+", "x-"], strict=True))
    assert fitted(rows(lambda record, im: names[record]))["state"].median == approx(MEDIAN, rel=1e-3)
    scaled = rows(lambda record, im: f"GM{record} times {1.05 if im == 0.1 else 1.4 + im / 2:.3g}")
    assert len(fitted(scaled, plan="cloud").analyses) == 48


@pytest.mark.parametrize("header", ["record,im,edp (x10^-3)", "record,im,edp (‰)", "record,im (%g),edp"])
def test_a_multiple_in_a_heading_is_refused(fitted, header):
    with pytest.raises(InputError, match="multiple"):
        fitted(rows(), header)


def test_a_converted_demand_warns_only_of_a_capacity_that_seems_unconverted(fitted):
    right, doubtful = (fitted(rows(), "record,im,edp (percent)", capacity) for capacity in (0.0002, 0.02))
    assert (right["state"].median, right.model_notices) == (approx(MEDIAN, rel=1e-3), ())
    assert "give 0.0002" in doubtful.model_notices[0].message
