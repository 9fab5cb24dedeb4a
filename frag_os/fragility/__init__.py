"""Fragility curves, their fits, and the risk that follows. Nothing here knows of buildings or engines."""

from frag_os.fragility.classes import class_curves
from frag_os.fragility.cloud import fit_cloud
from frag_os.fragility.collapses import fit_collapses
from frag_os.fragility.comparison import Comparison, compare
from frag_os.fragility.consequences import damage_distribution, mean_damage_index, mean_loss_ratio
from frag_os.fragility.conversion import convert_by_means, convert_by_record
from frag_os.fragility.correction import correct, next_analyses
from frag_os.fragility.curve import Curve
from frag_os.fragility.curve_set import CurveSet
from frag_os.fragility.few_stripes import fit_few_stripes
from frag_os.fragility.grades import fit_grades
from frag_os.fragility.ida import fit_ida, ida_fractiles
from frag_os.fragility.n2 import n2_target
from frag_os.fragility.pushover_curves import spo2frag
from frag_os.fragility.rates import stripes_rate
from frag_os.fragility.results import Fragility, fit_analyses
from frag_os.fragility.risk import Risk, annual_rate, margin_ratio
from frag_os.fragility.spo2ida import Spo2Ida
from frag_os.fragility.stripes import fit_failures, fit_stripes

__all__ = [
    "Comparison", "Curve", "CurveSet", "Fragility", "Risk", "Spo2Ida", "annual_rate", "class_curves",
    "compare", "convert_by_means", "convert_by_record", "correct", "damage_distribution",
    "fit_analyses", "fit_cloud", "fit_collapses", "fit_failures", "fit_few_stripes", "fit_grades", "fit_ida",
    "fit_stripes", "ida_fractiles", "margin_ratio", "mean_damage_index", "mean_loss_ratio", "n2_target",
    "next_analyses", "spo2frag", "stripes_rate",
]  # fmt: skip
