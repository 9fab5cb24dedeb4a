import numpy as np
import pytest
from pytest import approx
from scipy import stats

from frag_os import InputError
from frag_os.fragility import Curve, CurveSet, fit_analyses
from frag_os.fragility.results.conversion import convert_by_means, convert_by_record
from frag_os.fragility.risk.classes import class_curves
from frag_os.fragility.risk.consequences import damage_distribution, mean_damage_index, mean_loss_ratio
from tests.fragility.test_other_fits import codes
from tests.fragility.test_results import CAPACITIES, tables


def building(median, beta, im="PGA"):
    return CurveSet({"slight": Curve(median, beta), "heavy": Curve(2 * median, beta)}, im)


def test_a_class_has_the_moments_of_its_buildings_capacities():
    rng, own = np.random.default_rng(0), {"a": (0.3, 0.3, 1), "b": (0.45, 0.4, 2), "c": (0.6, 0.35, 1)}
    logs = np.concatenate([rng.normal(np.log(m), beta, 100_000 * count) for m, beta, count in own.values()])
    buildings = {name: building(m, beta).with_uncertainty(0.3) for name, (m, beta, _) in own.items()}
    result = class_curves(buildings, {name: values[2] for name, values in own.items()})
    row = result.table().iloc[0]
    assert (row["median"], row.beta, row.beta_modelling) == approx((np.exp(logs.mean()), logs.std(), 0.3), rel=3e-3)
    assert row.beta_inter == approx(np.log([0.3, 0.45, 0.45, 0.6]).std())
    assert (row.beta_intra, result.im, codes(result)) == (approx(0.365, abs=1e-3), "PGA", [])
    assert "class_not_lognormal" in codes(class_curves({"a": building(0.1, 0.2), "b": building(1.0, 0.2)}))


@pytest.mark.parametrize(
    ("other", "weights", "cause"),
    [
        (building(0.5, 0.3, "Sa(0.5)"), None, "one measure"),
        (building(0.5, 0.3, "PGA, larger component"), None, "one measure"),
        (building(0.5, None), None, "bias the class"),
        (CurveSet({"slight": Curve(0.5, 0.3)}, "PGA"), None, "limit states"),
        (building(0.5, 0.3), {"a": 1}, "different names"),
        (building(0.5, 0.3), {"a": 2, "b": -1}, "negative"),
    ],
)
def test_unlike_buildings_make_no_class(other, weights, cause):
    with pytest.raises(InputError, match=cause):
        class_curves({"a": building(0.3, 0.3), "b": other}, weights)


def test_a_measure_that_is_larger_in_every_record_raises_the_median():
    converted = convert_by_means(building(0.3, 0.4), [0.1, 0.3], [0.25, 0.75], "Sa(0.3)")
    assert (converted["heavy"].median, converted["heavy"].beta) == approx((1.5, 0.4))
    assert (converted["heavy"].im, codes(converted)) == ("Sa(0.3)", [])
    assert codes(convert_by_means(converted, [0.1, 0.3], [0.4, 0.3], "PGA")) == ["conversion_scatter"]


@pytest.mark.parametrize("method", ["stripes", "ida", "few-stripes"])
def test_record_by_record_each_capacity_takes_its_own_ratio(method):
    ratios = 2 / CAPACITIES**0.5
    result = convert_by_record(fit_analyses(*tables(), method), {f"r{n}": r for n, r in enumerate(ratios)}, "PGA")
    logs = np.log(CAPACITIES * ratios)
    assert result["state"].median == approx(np.exp(logs.mean()), rel=0.02)
    assert (result["state"].beta, result["state"].im) == (approx(logs.std(), rel=0.1), "PGA")


def test_damage_distributions_and_what_follows():
    types = {"weak": building(0.2, np.log(2)), "strong": building(0.4, np.log(2))}
    cdf = stats.norm.cdf
    slight, heavy = 0.75 * cdf(1) + 0.25 * cdf(0), 0.75 * cdf(0) + 0.25 * cdf(-1)
    table = damage_distribution(types, [0, 0.4, 1e3], {"weak": 30, "strong": 10})
    assert table.to_numpy() == approx(np.array([[1, 0, 0], [1 - slight, slight - heavy, heavy], [0, 0, 1]]))
    assert mean_damage_index(table).tolist() == approx([0, (slight + heavy) / 2, 1])
    assert mean_loss_ratio(table, {"heavy": 0.6, "slight": 0.1})[0.4] == approx(0.1 * slight + 0.5 * heavy)
    with pytest.raises(InputError, match="for 10%"):
        mean_loss_ratio(table, {"heavy": 60, "slight": 10})


def test_crossing_curves_give_no_negative_share():
    crossing = CurveSet({"a": Curve(0.5, 0.2), "b": Curve(0.6, 0.7)})
    later = stats.norm.cdf(np.log(0.2 / 0.6) / 0.7)
    assert damage_distribution(crossing, 0.2).iloc[0].tolist() == approx([1 - later, 0, later])
