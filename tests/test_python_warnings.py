"""A script that prints nothing still sees each warning: once, at its own line, and summed over variants."""

import subprocess
import sys
import warnings
from collections import Counter
from dataclasses import dataclass, replace

import pytest

import frag_os as fo
from frag_os import fragility, motions, report
from frag_os.buildings.building import Caution
from frag_os.core import announcements
from frag_os.core.notices import Notice
from tests import samples
from tests.samples import OSCILLATOR, ROOT, noise, noise_set, write_at2, write_model

KEYS = OSCILLATOR | {"limit_states": [{"name": "damage", "displacement": 0.06}]}
DOUBT = Notice("doubt", "it may be otherwise. Check it.")
WEAK = fo.Stripes([0.01, 0.02])


@pytest.fixture
def seen(monkeypatch):
    """The texts of our warnings so far, as in a new process whose filters hide none."""
    monkeypatch.setattr(announcements, "shown", announcements.SeenNotices())
    with warnings.catch_warnings(record=True, action="always") as caught:

        def texts():
            ours = [each for each in caught if each.category is fo.FragOsWarning]
            assert {each.filename for each in ours} <= {__file__, samples.__file__}
            return [str(each.message) for each in ours]

        yield texts


def codes(texts):
    return Counter(text.partition(":")[0] for text in texts)


def study(building, out, records=None, kind=fo.Study, **options):
    return kind(building, records or noise_set(3), out=out, im=fo.PGA(), jobs=1, progress=False, **options)


def test_every_warning_of_a_study_is_shown_once(seen, tmp_path):
    hazard = motions.HazardCurve([0.5, 0.6], [0.01, 0.008], "PGA")
    building = replace(fo.make_building(KEYS), notices=(DOUBT,))
    own = study(building, tmp_path, noise_set(4, components=2, pga=9.0), hazard=hazard)
    assert codes(seen()) == {"doubt": 1, "implausible_pga": 4}  # before any analysis

    plan = fo.Stripes([0.4 + 0.2 * step for step in range(12)])
    own.cost(plan)
    result = own.fragility(plan)
    own.rates()
    first = seen()
    assert set(codes(first)) == {notice.code for notice in own.findings.notices} > {"hazard_ends_early"}
    assert (codes(first)["doubt"], codes(first)["implausible_pga"]) == (1, 4)  # one for each record that was made

    own.fragility(plan), own.rates(), own.report(), own.esdof, own.replay(0), result.refitted()
    fo.load_results(tmp_path).fragility()
    fo.annual_rate(result["damage"], hazard)
    report.export(result, tmp_path / "curves.json", "json")
    assert seen() == first


@dataclass(frozen=True)
class DoubtedByPushovers(fo.RoofDisplacement):
    needs_pushovers, counts_from_rest = True, False

    def bound(self, structure, pushovers):
        return fo.RoofDisplacement(self.limit), [Notice("of_pushover", "it is odd. Check it.")]


def test_what_pushovers_and_time_histories_find_is_shown(seen, tmp_path):
    states = [fo.LimitState("damage", DoubtedByPushovers(0.06))]
    caution = Caution(fo.RoofDisplacement(1e-4), Notice("of_history", "Check it."))
    own = study(replace(fo.make_building(KEYS), limit_states=states, cautions=(caution,)), tmp_path)
    assert own.pushovers
    assert codes(seen())["of_pushover"] == 1
    result = own.fragility(fo.FewStripes(0.3, records=3))
    assert codes(seen())["of_pushover"] == codes(seen())["not_avgsa3"] == 1
    assert any("of the analyses had" in text for text in seen() if text.startswith("of_history"))
    assert set(codes(seen())) == {notice.code for notice in result.notices}


def test_variants_share_one_line_for_each_code(seen, tmp_path):
    plain = fo.make_building(KEYS)
    buildings = {name: replace(plain, name=name) for name in "abc"}
    for name in "bc":  # as if they came from another process
        object.__setattr__(buildings[name], "notices", (DOUBT.about(f"pier {name}"),))
    many = study(buildings, tmp_path, kind=fo.VariantStudy)
    result = many.fragility(WEAK)
    first = seen()
    assert set(codes(first).values()) == {1}
    assert f"doubt: 2 of 3 variants, such as b: pier b: {DOUBT}" in first
    assert any(text.startswith("no_failures: 3 of 3 variants, such as a: ") for text in first)

    many.fragility(WEAK), many.report(), fo.load_results(tmp_path), result.pooled.refitted()
    assert seen() == first


def test_variants_are_summed_as_they_are_made(seen):
    variants = fo.grid_variants(KEYS, {"mass": [534, 534e4, 535e4]})
    assert [len(building.notices) for building in variants.buildings.values()] == [0, 1, 1]
    (text,) = seen()
    assert text.startswith("implausible_units: 2 of 3 variants, such as v2: ")


def test_a_changed_copy_of_a_building_does_not_warn_again(seen):
    building = fo.make_building(KEYS | {"mass": 534e4, "name": "school"})
    for name in "abc":
        replace(building, name=name)
    assert seen() == [f"implausible_units: school: {building.notices[0]}"]


def test_the_same_words_on_another_building_are_another_warning(seen, tmp_path):
    for name in ("north school", "south school"):
        study(fo.make_building(KEYS | {"name": name}), tmp_path / name).fragility(WEAK)
    assert [text.split(": ")[1] for text in seen() if text.startswith("no_failures")] == [
        "north school",
        "south school",
    ]


def test_reopened_results_warn_in_a_new_process(seen, tmp_path, monkeypatch):
    result = study(fo.make_building(KEYS), tmp_path).fragility(WEAK)
    before = len(seen())
    monkeypatch.setattr(announcements, "shown", announcements.SeenNotices())
    fo.load_results(tmp_path)
    assert set(codes(seen()[before:])) == {notice.code for notice in result.notices}


def test_many_records_give_one_short_warning(seen, tmp_path):
    for seed in range(20):
        write_at2(tmp_path / f"r{seed}.AT2", noise(seed, pga=5.0 + seed))
    (tmp_path / "manifest.csv").write_text("\n".join(["x", *(f"r{seed}.AT2" for seed in range(20))]))
    fo.load_records(tmp_path).first(3)
    (text,) = seen()
    assert len(text.splitlines()) == announcements.MOST_LINES
    assert "And 15 more" in text


def test_a_fit_warns_and_a_good_one_does_not(seen):
    fo.fit_stripes([0.3, 0.4, 0.6], 11, [1, 4, 9])
    assert not seen()
    curve = fo.fit_stripes([0.1, 0.2], 11, [0, 0])
    fragility.CurveSet({"damage": curve})
    assert seen() == [f"no_failures: {curve.notices[0]}"]


def test_warnings_can_be_filtered_by_code_or_made_errors(seen):
    warnings.filterwarnings("ignore", "no_failures", fo.FragOsWarning)
    fo.fit_stripes([0.1, 0.2], 11, [0, 0])
    warnings.simplefilter("error", fo.FragOsWarning)
    for _ in range(2):
        with pytest.raises(fo.FragOsWarning, match=r"^all_failures"):
            fo.fit_stripes([0.1, 0.2], 11, [11, 11])
    assert not seen()


def test_a_script_shows_them_and_the_command_line_prints_its_own(tmp_path):
    model = write_model(tmp_path / "heavy.toml", KEYS | {"mass": 534e4})
    (tmp_path / "mine.py").write_text(f"import frag_os as fo\n\nfo.load_building({str(model)!r})\n")

    def errors(*words):
        return subprocess.run([sys.executable, *words], cwd=ROOT, capture_output=True, text=True, check=True).stderr

    script = f"import runpy; runpy.run_path({str(tmp_path / 'mine.py')!r})"
    assert "mine.py:3: FragOsWarning: implausible_units: " in errors("-c", script)
    printed = errors("-W", "error::UserWarning", "-m", "frag_os", "modal", str(model))
    assert (printed.count("Warning"), printed.count("FragOsWarning")) == (1, 0)
