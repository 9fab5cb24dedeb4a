"""The report: one self-contained HTML file."""

from pathlib import Path
from typing import get_args

from frag_os.core.errors import require_choice
from frag_os.report import inputs, model, sections, tables
from frag_os.report.csv_files import write_tables
from frag_os.report.figure_files import FigureFormat
from frag_os.report.findings import Findings, VariantFindings
from frag_os.report.page import write_page


def write_report(
    findings: Findings | VariantFindings, folder: str | Path, *, figures: FigureFormat | None = None
) -> Path:
    """Write report.html, and the CSV tables beside it.

    Args:
        figures: svg, pdf or png, to have each of its figures as a file too, in a folder named figures.
    """
    if figures is not None:
        require_choice("the format of the figures", figures, get_args(FigureFormat))
    write_tables(findings, Path(folder))
    content: dict[str, object]
    if isinstance(findings, VariantFindings):
        template, campaigns = "variants.html", [result.pooled for result in findings.results]
        content = {"methods": sections.variant_sections(findings), "variants": inputs.variants_table(findings)}
    else:
        template, campaigns = "building.html", list(findings.results)
        content = {"methods": sections.sections(findings), **model.content(findings)}
    return write_page(
        template,
        Path(folder),
        figures,
        findings=findings,
        notices=findings.notices,
        campaigns=campaigns,
        engines=[result.engine for result in campaigns],
        rules=inputs.rules_table(findings),
        records=inputs.records_table(campaigns),
        hazard=findings.hazard and inputs.hazard_table(findings.hazard, campaigns[0].unit if campaigns else None),
        outcomes=campaigns and tables.outcomes_table(campaigns),
        cross_check=tables.cross_check_table(campaigns),
        **content,
    )
