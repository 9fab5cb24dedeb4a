"""A plot shows all that it is given under the right labels, or refuses."""

from dataclasses import replace

import pytest

import frag_os as fo
from frag_os import report
from frag_os.core.display import estimate_text
from frag_os.fragility import Curve, convert_by_record
from frag_os.fragility.curves.curve import intervals_text
from frag_os.motions import HazardCurve
from tests.samples import OSCILLATOR, described, noise_set


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    building, out = fo.make_building(described(OSCILLATOR)), tmp_path_factory.mktemp("plots")
    return fo.Study(building, noise_set(8), im=fo.PGA(), out=out, progress=False)


def test_results_in_two_measures_share_no_axis(study):
    stripes = study.fragility()
    other, hazard = (
        convert_by_record(stripes, dict.fromkeys(stripes.analyses.record, 2.0), "Sa(0.5)"),
        HazardCurve([0.01, 10.0], [0.1, 1e-7]),
    )
    plots = [report.plot_fragility, report.plot_analyses, lambda *results: report.plot_risk(hazard, *results)]
    for plot in (*plots, lambda *results: report.plot_variants(dict(zip("ab", results, strict=False)))):
        with pytest.raises(fo.InputError, match="one intensity measure"):
            plot(stripes, other)
        with pytest.raises(fo.InputError, match="nothing to plot"):
            plot()


def test_analyses_that_need_other_axes_are_refused(study):
    stripes = study.fragility()
    for other, words in (
        (study.spo2frag(), "Give a Fragility, which has analyses"),
        (study.fragility(fo.Ida()), "axes of their own"),
    ):
        for pair in ((stripes, other), (other, stripes)):
            with pytest.raises(fo.InputError, match=words):
                report.plot_analyses(*pair)


def test_no_pushover_is_left_out_for_its_name(study):
    (oscillator,), curve = study.esdof.oscillators, study.pushovers[0].curve
    curves = dict.fromkeys(["modal", "uniform", "by another program"], curve)
    drawn = {line.get_label() for line in report.plot_pushover(curves, [oscillator]).axes[0].lines}
    assert drawn >= {f"pushover {name}" for name in curves}
    with pytest.raises(fo.InputError, match="'modal' belongs to no panel"):
        report.plot_pushover(curves, [oscillator, replace(oscillator, direction="y")])


def test_a_heading_names_intervals_and_not_bounds():
    half_open, bound = Curve(1.0, 0.3, median_interval=(0.8, None)), Curve.unknown("no_failures", "", (2.0, None))
    assert (estimate_text(1.0, (0.8, None)), intervals_text([half_open])) == (
        "1.00 (0.800 to ?)",
        ", with 95% intervals",
    )
    assert intervals_text([bound]) == ""


def test_the_levels_about_a_median_without_scatter_do_not_pass_for_an_interval():
    no_beta = fo.fit_stripes([0.2, 0.3, 0.4, 0.6], 20, [0, 0, 7, 20])
    step = fo.fit_stripes([0.2, 0.3, 0.301, 0.6], 20, [0, 0, 20, 20])
    assert (no_beta.beta, step.beta) == (None, 0.0)
    assert intervals_text([no_beta, step]) == ""
    assert "(between 0.3 and 0.6)" in repr(no_beta)
    assert "(between 0.3 and 0.301)" in step._repr_html_()
