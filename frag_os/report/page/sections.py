"""The report's section on each method."""

from collections.abc import Sequence
from dataclasses import dataclass

from frag_os.core.display import TextTable
from frag_os.fragility import Comparison, CurveSet, Fragility
from frag_os.fragility.curves.curve_set import intervals_heading
from frag_os.fragility.results.pooling import VariantFragility
from frag_os.motions import HazardCurve
from frag_os.report.findings import Findings, VariantFindings
from frag_os.report.page.rendering import Picture
from frag_os.report.plots.analyses import plot_analyses, plot_pairs
from frag_os.report.plots.curves import plot_fragility
from frag_os.report.plots.estimates import plot_spo2ida
from frag_os.report.plots.risk import plot_risk
from frag_os.report.plots.variants import plot_variants
from frag_os.report.tables import checks_table, curves_table, rates_tables

MEDIANS = "Large markers are the medians."
DEMANDS = "Demand over capacity in each analysis. Triangles stopped early, so their demand is a lower bound."
STRIPES = "Small markers are the shares of failures at each stripe."
#: Each plan's title, what the markers on its curves are, and the caption of its analyses.
PLANS = {
    "stripes": ("multiple stripes", STRIPES, DEMANDS),
    "few-stripes": (
        "Few Stripe Analysis",
        STRIPES,
        f"{DEMANDS} A line is a power law; without one, failures are counted.",
    ),
    "cloud": ("a cloud", "Small markers are the shares of failures among analyses of like intensity.", DEMANDS),
    "ida": (
        "incremental dynamic analysis",
        "Small markers are the records' own capacities, in order.",
        "Each record's curve, flat from its last survival, and the fractile curves.",
    ),
    "corrected": (
        "the corrected ESDoF",
        "",
        "The full model's analyses. Were the ESDoF right, they would pass through the crossing of the black lines. "
        "Triangles stopped early.",
    ),
}
FITS = {
    "stripes": "Counts of failures are fitted by maximum likelihood.",
    "cloud": "Demand over capacity is regressed on the intensity, with analyses that stopped early as bounds.",
    "collapses": "A regression on the analyses that stand is joined to a logistic one on collapse. Such a curve is not "
    "lognormal: its β is half the log distance from 16% to 84%.",
    "ida": "A lognormal curve is fitted to the records' capacities, with censoring.",
    "few-stripes": "Three stripes are placed and fitted by the rules of Ruggieri et al. (2021).",
    "joint": "All states are fitted together with one β, so their curves cannot cross.",
    "grouped": "Intensities are grouped by the highest state reached, which depends on the record set. "
    "Such curves have no intervals: read those of the joint fit beside them.",
    "mean-beta": "Intensities are grouped by the highest state reached, and all states take the mean β. "
    "Such curves have no intervals: read those of the joint fit beside them.",
    "corrected": "The ESDoF gave every record's capacity, and a regression on a few analyses of the full model "
    "corrects it. The intervals include the error of that correction.",
}


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    table: TextTable
    curves: Picture
    risk: tuple[list[TextTable], Picture] | None
    evidence: Sequence[Picture] = ()
    checks: TextTable | None = None
    variants: TextTable | None = None


def sections(findings: Findings) -> list[Section]:
    found = [_campaign(findings, sides, comparison) for sides, comparison in findings.by_method().values()]
    return [*found, _spo2frag(findings, findings.spo2frag)] if findings.spo2frag else found


def variant_sections(findings: VariantFindings) -> list[Section]:
    return [_variants(result, findings.hazard) for result in findings.results]


def _campaign(findings: Findings, sides: Sequence[Fragility], comparison: Comparison | None) -> Section:
    first = sides[0]
    _, markers, caption = PLANS["ida" if first.fit == "ida" else first.plan]
    records = len(findings.spectra.ordinates) if first.plan == "corrected" else first.analyses.record.nunique()
    text = f"{_basis(sides, records)} β is record-to-record dispersion alone."
    if comparison and first.fit != "ida" and first.plan in ("stripes", "few-stripes"):
        caption += " The two models' stripes are drawn a little apart."
    evidence = [Picture(f"analyses-{first.method}", plot_analyses(*sides), caption)]
    if comparison and first.plan != "ida" and len(comparison.pairs()):
        caption = (
            "The two models, record by record. In the shaded corners they disagree on whether the state is reached; "
            "triangles stopped early in either model."
        )
        evidence.append(Picture(f"pairs-{first.method}", plot_pairs(comparison), caption))
    caption = f"Fitted curves{_with_modelling(first)}, faint where they are extrapolated. {MEDIANS} {markers}"
    curves = Picture(f"curves-{first.method}", plot_fragility(*sides), caption)
    risk = _risk(first.method, sides, findings.hazard)
    checks = None if first.plan == "corrected" else checks_table(sides)
    return Section(_title(first), text, curves_table(sides, comparison), curves, risk, evidence, checks)


def _spo2frag(findings: Findings, curves: CurveSet) -> Section:
    text = (
        f"The intensity measure is {curves.im}. No time history was run: SPO2IDA's regressions predict each "
        "oscillator's IDA curves from its backbone. There are no intervals, and the error can exceed the ESDoF's."
    )
    text = " ".join([text, *curves.assumptions])
    caption = "The quadrilinear fit, and the IDA curves that SPO2IDA predicts."
    backbones = Picture("spo2ida", plot_spo2ida(*findings.esdof.oscillators), caption)
    caption = f"Curves from the pushover alone{_with_modelling(curves)}. {MEDIANS}"
    plot, risk = (
        Picture("curves-spo2frag", plot_fragility(curves), caption),
        _risk("spo2frag", [curves], findings.hazard),
    )
    return Section("SPO2FRAG", text, curves_table([curves]), plot, risk, [backbones])


def _variants(result: VariantFragility, hazard: HazardCurve | None) -> Section:
    pooled, name = result.pooled, f"{result.pooled.method}-{result.pooled.model.lower()}"
    text = (
        f"{_basis([pooled], pooled.analyses.record.nunique())} The pooled curves take each variant as equally likely, "
        "so their β holds the scatter between variants too. Variants are not resampled."
    )
    caption = f"Each variant's curves{_with_modelling(pooled)}, faint where they are extrapolated."
    return Section(
        f"{_title(pooled)}, on the {pooled.model}",
        text,
        curves_table([pooled]),
        Picture(f"curves-{name}", plot_variants(result), caption),
        _risk(name, [pooled], hazard),
        checks=checks_table([pooled]),
        variants=result.summary(),
    )


def _risk(name: str, sides: Sequence[CurveSet], hazard: HazardCurve | None) -> tuple[list[TextTable], Picture] | None:
    if not hazard:
        return None
    shown = [*sides, sides[0].beside] if len(sides) == 1 and sides[0].beside else sides
    caption = "Left, the hazard, with each rate and its interval at the curve's median. Right, where the rates arise."
    return rates_tables(shown, hazard), Picture(f"rates-{name}", plot_risk(hazard, *shown), caption)


def _title(result: Fragility) -> str:
    return PLANS[result.plan][0] + ("" if result.fit == result.plan else f", by the {result.fit} fit")


def _basis(results: Sequence[Fragility], records: int) -> str:
    """Say in which measure, over how many records and by which fit the curves were found."""
    result = results[0]
    noun = "records" if records > 1 else "record"
    text = f"The intensity measure is {result.im}, over {records} {noun}. {FITS[result.fit]}"
    if intervals_heading(results):
        text += " A range in brackets, as in (0.4 to 0.6), is a 95% interval, from resampling whole records."
    return text


def _with_modelling(result: CurveSet) -> str:
    return " with the modelling β" * any(curve.beta_modelling for curve in result.curves.values())
