from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os import InputError
from frag_os.motions import (
    Scenario,
    TargetSpectrum,
    ec8_spectrum,
    read_scenario,
    read_spectrum,
    scale_records,
    select_records,
)
from frag_os.motions.hazard.targets import correlation
from tests.samples import G, noise_set

PERIODS = np.array([0.1, 0.2, 0.3, 0.5, 1.0, 2.0])
FLAT = Scenario(PERIODS, np.full(6, 0.2), np.full(6, 0.6))
CODE = ec8_spectrum(0.25, "C")


def codes(records):
    return [notice.code for notice in records.notices]


def logs(records, periods):
    return np.log([[fo.Sa(period)(record) for period in periods] for record in records])


def test_the_correlations_of_baker_and_jayaram():
    pairs = np.array([(0.05, 0.1), (0.15, 0.05), (0.1, 1), (0.2, 1), (0.5, 1), (1, 2), (10, 10), (0.02, 0.02)])
    assert correlation(*pairs.T) == approx([0.9421, 0.9153, 0.2791, 0.4444, 0.7490, 0.7490, 1, 1], abs=5e-5)


def test_worked_conditional_spectra():
    on_sa = FLAT.given(fo.Sa(1.0), 0.2 * np.exp(1.5 * 0.6))
    assert (on_sa.epsilon, on_sa.medians[3], on_sa.dispersions[3]) == approx((1.5, 0.3925, 0.3975), abs=1e-4)
    assert (on_sa.medians[4], on_sa.dispersions[4]) == approx((on_sa.level, 0), abs=1e-7)
    on_mean = FLAT.given(fo.AvgSa([0.3, 0.5, 1.0]), 0.2 * np.exp(1.5 * 0.5394))
    assert on_mean.epsilon == approx(1.5, abs=1e-3)
    assert on_mean.medians[5] == approx(0.2 * np.exp(0.6019 * 0.6 * 1.5), rel=1e-3)
    assert on_mean.dispersions[5] == approx(0.6 * np.sqrt(1 - 0.6019**2), rel=1e-3)


def test_a_conditional_spectrum_is_that_of_the_draws_that_meet_the_condition():
    medians, sigmas = CODE(PERIODS), np.linspace(0.5, 0.8, 6)
    covariance = correlation(PERIODS[:, None], PERIODS) * np.outer(sigmas, sigmas)
    draws = np.random.default_rng(0).multivariate_normal(np.log(medians), covariance, 400_000)
    kept = draws[np.abs(draws[:, [1, 3, 4]].mean(axis=1)) < 0.02]
    target = Scenario(PERIODS[::-1], medians[::-1], sigmas[::-1]).given(fo.AvgSa([0.2, 0.5, 1.0]), 1.0)
    assert target.mean == approx(kept.mean(axis=0), abs=0.02)
    assert target.covariance == approx(np.cov(kept.T), abs=0.02)


def test_a_spectrum_is_straight_in_log_log_and_never_extended():
    target = TargetSpectrum([0, 0.2, 0.5, 0.5, 2], [0.2, 0.6, 0.6, 0.6, 0.15])
    assert target([0, 0.1, 1.0, 2.0]) == approx([0.2, 0.4, 0.3, 0.15])
    with pytest.raises(InputError, match=r"runs from 0 to 2 s, and is needed at 2\.01"):
        fo.Housner().of_spectrum(target)


def test_scaling_to_a_code_spectrum_warns_of_large_factors():
    records = noise_set(4, components=2, pga=0.1)
    scaled = scale_records(records, CODE, fo.Sa(0.4), max_scale=50)
    assert [fo.Sa(0.4)(record) for record in scaled] == approx([2.5 * 1.15 * 0.25] * 4)
    assert codes(scaled) == []
    assert scale_records(records, 4 * fo.Arias()(records[0]), fo.Arias())[0].scale == approx(2)
    (notice,) = scale_records(scale_records(records, 0.3, fo.PGA()), 0.6, fo.PGA()).notices
    assert notice.message.startswith("4 of 4 records are scaled by more than 5")


def test_selection_finds_the_records_that_have_the_targets_shape():
    others, periods = noise_set(12), np.geomspace(0.1, 1.0, 30)
    twins = [fo.Record(f"twin {n}", others[0].scaled(factor).components) for n, factor in enumerate([0.1, 0.5, 1, 3])]
    pool = fo.RecordSet("pool", [*others.records[1:], *twins])
    target = TargetSpectrum(periods, fo.response_spectrum(others[0].components[0], periods))
    chosen = select_records(pool, target, 3)
    assert {r.name: r.scale for r in chosen.records} == approx({"twin 1": 2, "twin 2": 1, "twin 3": 1 / 3})
    assert (chosen.misfit, codes(chosen.records)) == (approx(0, abs=1e-9), [])
    assert "twin 0" not in [record.name for record in select_records(pool, target, 14).records]
    assert "scale_factor" in codes(select_records(pool, target, 15).records)
    assert "poor_match" in codes(select_records(pool, CODE, 3, between=(0.1, 3), max_scale=50).records)


def test_the_greedy_search_is_near_the_best_of_all_subsets(recorded):
    pool, target = recorded.single_components(), Scenario(PERIODS, CODE(PERIODS), [0.6] * 6).given(fo.Sa(0.4), 0.8)
    chosen = select_records(pool, target, 5, max_scale=50)
    assert [fo.Sa(0.4)(record) for record in chosen.records] == approx([0.8] * 5)

    def error(some):
        gaps = some.mean(axis=-2) - target.mean, some.std(axis=-2, ddof=1) - target.dispersions
        return (gaps[0] ** 2 + 2 * gaps[1] ** 2).mean(axis=-1)

    every = error(logs(scale_records(pool, 0.8, fo.Sa(0.4)), target.periods)[list(combinations(range(16), 5))])
    own = error(logs(chosen.records, target.periods))
    assert own == approx(chosen.misfit**2 + 2 * chosen.dispersion_misfit**2)
    assert (every < own).mean() < 0.005
    assert chosen.table().equals(select_records(pool, target, 5, max_scale=50).table())


def test_spectra_and_scenarios_from_files(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Site A\nSa [m/s²];Period [s]\n" + f"{G / 2};0,1\n{G / 4};1\n".replace(".", ","), encoding="utf-8")
    assert read_spectrum(path)([0.1, 1]) == approx([0.5, 0.25])
    path.write_text("Dispersion,Period (s),Median (cm/s2)\n0.6,0.1,490.3325\n0.7,1,245.16625\n")
    target = read_scenario(path).given(fo.Sa(1.0), 0.25)
    assert (target.epsilon, *target.medians) == approx((0, 0.5, 0.25), abs=1e-9)
    for text, units, message in [
        ("0.1 0.5\n1 0.25", None, "does not state the units"),
        ("0.1 490\n1 245", "g", "Check its units"),
        ("T,Sa (g)\n0.1,0.5\n1,0.25", "m/s2", "is in g"),
        ("Frequency,Sa\n1,0.25\n10,0.5", "g", "Give the period"),
        ("0.1 -0.7\n1 -1.4", "g", "not its logarithm"),
    ]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read_spectrum(path, units=units)
