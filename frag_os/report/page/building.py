"""What the report shows of one building: its model, modes, pushovers and spectra."""

from pathlib import PurePath

from frag_os.core.display import TextTable
from frag_os.report import tables
from frag_os.report.findings import Findings
from frag_os.report.page.rendering import Picture
from frag_os.report.plots.damage import plot_damage
from frag_os.report.plots.estimates import plot_n2
from frag_os.report.plots.frames import in_wall
from frag_os.report.plots.modes import plot_modes
from frag_os.report.plots.pushover import plot_pushover
from frag_os.report.plots.spectra import plot_spectra
from frag_os.report.plots.structure import plot_structure


def content(findings: Findings) -> dict[str, object]:
    """By its names in the template."""
    structure, oscillators = findings.building.structure, findings.esdof.oscillators
    curves = {name: curve for name, (curve, _) in findings.pushovers.items()}
    ends = [
        [name, f"{c.peak:.0f}", f"{c.end:.3g}", why.replace("_", " ")] for name, (c, why) in findings.pushovers.items()
    ]
    pushover = (
        f"Pushovers under the {findings.building.idealisation.pattern} pattern, with the fitted backbone times Γ. "
        "Markers are the limit states."
    )
    spectra = "Elastic spectra at 5% damping, before scaling; for pairs, the geometric mean."
    shapes = "The longest modes, with straight lines between the nodes."
    return {
        "building": findings.building,
        "file_name": PurePath(findings.building.source).name,  # the folders are no business of the report's readers
        "n2": _n2(findings),
        "drawings": _drawings(findings),
        "spectra": Picture("spectra", plot_spectra(findings.spectra), spectra),
        "modes": tables.modes_table(findings.modes),
        "shapes": not structure.is_oscillator and Picture("modes", plot_modes(structure, findings.modes), shapes),
        "pushover": Picture("pushover", plot_pushover(curves, oscillators), pushover),
        "ends": TextTable(["Pushover", "Peak base shear (kN)", "Last displacement (m)", "Why it ended"], ends),
        "oscillators": tables.oscillators_table(oscillators),
        "damage": _damage(findings),
    }


def _n2(findings: Findings) -> tuple[TextTable, Picture] | None:
    if not findings.n2:
        return None
    spectrum, targets = findings.n2
    firsts = {name[-1]: name for name in reversed(targets)}
    plot = plot_n2(spectrum, {name: target for name, target in targets.items() if name in firsts.values()})
    caption = "The elastic spectrum, and each direction's pushover as NTC 2018 idealises it. N2 knows no softening."
    return tables.targets_table(targets, findings.esdof.oscillators), Picture("n2", plot, caption)


def _drawings(findings: Findings) -> list[Picture]:
    structure = findings.building.structure
    if not structure.members:
        return []
    caption = "The model, with coordinates in m."
    if not all(map(in_wall, structure.members)):
        caption += " Thick ends are rigid zones" + ", and diagonals are struts" * bool(structure.struts) + "."
    return [Picture("model", plot_structure(structure), caption)]


def _damage(findings: Findings) -> list[Picture]:
    structure = findings.building.structure
    if any(map(in_wall, structure.members)):
        caption = (
            "The damage level of each panel at the end of the pushover. Walls are drawn at rest, and cracks show "
            "the mechanism."
        )
    else:
        caption = (
            "The furthest capacity that each hinge and strut has reached at the end of the pushover. The shape is "
            "approximate: joints move with the centres of the floors, and members are drawn straight."
        ) + " A column shows the worse of its two planes, in both of its frames." * (not structure.plane)
    snapshots = findings.damage if structure.members else ()
    return [Picture(f"damage-{each.direction}", plot_damage(structure, each), caption) for each in snapshots]
