"""These are the keys of an RC building file. Storeys, bays and frames count from 1."""

from dataclasses import fields, replace
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from frag_os.buildings.rc.damage_scales import DAMAGE_SCALES
from frag_os.buildings.rc.design_keys import DesignSection, with_implied_keys
from frag_os.buildings.rc.hinge_keys import HingesSection
from frag_os.buildings.rc.infills import STRUTS
from frag_os.buildings.rc.infills.hak_2012 import HOLLOW_CLAY
from frag_os.buildings.rc.infills.panel import InfillMasonry
from frag_os.buildings.rc.reinforcement import bars, plausible_bars, plausible_stirrups, require_thinner_stirrups
from frag_os.buildings.schema import (
    BuildingFile,
    DampingSection,
    DriftRatio,
    EsdofSection,
    Ordinals,
    Pinch,
    Section,
    Share,
    one_of,
)
from frag_os.core.units import Direction

Span = Annotated[float, Field(ge=0.5, le=30, description="in m")]
Side = Annotated[float, Field(ge=0.05, le=4, description="in m")]
Pressure = Annotated[float, Field(ge=0, description="in kN/m²")]
SteelStrength = Annotated[float, Field(ge=100, le=1200, description="the mean, in MPa")]
Modulus = Annotated[float, Field(ge=50, le=50_000, description="in MPa")]
Offset = Annotated[float, Field(ge=-30, le=30, description="in m")]
Plan = Annotated[list[str], Field(min_length=1, description='as in ["#..", "###"]')]
Zone = Literal["all", "perimeter", "interior"]


def _two_or_more(text: str) -> str:
    if bars(text).number < 2:
        raise ValueError(f"{text!r} is a single bar or leg. Give at least two.")
    return text


def _symmetric(text: str) -> str:
    if bars(text).number < 4 or bars(text).number % 2:
        raise ValueError(f"{text!r} cannot be laid out symmetrically. Give an even number of bars, 4 or more.")
    return text


MainBars = Annotated[str, AfterValidator(plausible_bars)]
BarText = Annotated[MainBars, AfterValidator(_two_or_more), Field(description='as in "2d16"')]
StirrupText = Annotated[
    str, AfterValidator(plausible_stirrups), AfterValidator(_two_or_more), Field(description='as in "2d8"')
]


class RcGeometry(Section):
    """These are the keys of `[geometry]`."""

    bays_x: Annotated[list[Span], Field(min_length=1, max_length=30)]
    bays_y: Annotated[list[Span], Field(min_length=1, max_length=30)]
    storey_heights: Annotated[list[Span], Field(min_length=1, max_length=30)]
    plan: Plan | None = None


class RcMaterials(Section):
    """These are the keys of `[materials]`."""

    concrete_strength: Annotated[float, Field(ge=3, le=120, description="the mean, in MPa")]
    steel_strength: SteelStrength
    stirrup_strength: SteelStrength | None = None
    bars: Literal["ribbed", "smooth"]
    seismic_detailing: bool


class RcLoads(Section):
    """These are the keys of `[loads]`."""

    dead: Pressure
    live: Pressure
    roof_dead: Pressure | None = None
    roof_live: Pressure | None = None
    live_share: Annotated[float, Field(ge=0, le=1, description="as a share: 0.3 for houses, 0.6 for schools")]
    slab_span: Literal["x", "y", "both"]


class ReinforcementKeys(Section):
    """Columns and beams share these keys for their stirrups and their cover."""

    stirrups: StirrupText | None = None  # the legs along each side, and their diameter
    spacing: Annotated[float, Field(ge=0.02, le=1, description="in m")] | None = None
    cover: Annotated[float, Field(ge=0.01, le=0.15, description="in m, to the centre of the bars")] | None = None


class RcFloorEntry(Section):
    """An entry changes the plan, or moves the centre of mass, of some floors."""

    storeys: Ordinals | None = None
    plan: Plan | None = None
    mass_offset: Annotated[list[Offset], Field(min_length=2, max_length=2)] | None = None


class ColumnSelection(Section):
    """These keys say which columns an entry applies to."""

    storeys: Ordinals | None = None
    where: Zone = "all"
    at: Annotated[list[str], Field(min_length=1, description='as in ["x2y1"]')] | None = None


class ColumnEntry(ColumnSelection, ReinforcementKeys):
    """An entry gives some columns their sides, their bars or their stirrups."""

    depth: Side | None = None  # along x
    width: Side | None = None  # along y
    bars: Annotated[MainBars, AfterValidator(_symmetric), Field(description='as in "6d16"')] | None = None

    @model_validator(mode="after")
    def _stirrups_thinner(self) -> Self:
        require_thinner_stirrups(self.stirrups, self.bars)
        return self


class BaySelection(Section):
    """These keys say which beams or panels an entry applies to."""

    storeys: Ordinals | None = None
    direction: Direction | None = None
    frames: Zone | Ordinals = "all"
    bays: Ordinals | None = None


class BeamEntry(BaySelection, ReinforcementKeys):
    """An entry gives some beams their sides, their bars or their stirrups."""

    width: Side | None = None
    depth: Side | None = None
    top: BarText | None = None
    bottom: BarText | None = None

    @model_validator(mode="after")
    def _stirrups_thinner(self) -> Self:
        require_thinner_stirrups(self.stirrups, self.top, self.bottom)
        return self


class InfillEntry(BaySelection):
    """An entry fills some bays with masonry."""

    frames: Zone | Ordinals = "perimeter"
    masonry: Annotated[str, one_of(HOLLOW_CLAY, "none")]
    strut: Annotated[str, one_of(STRUTS, "none")] = "panagiotakos-fardis"
    opening: Annotated[float, Field(ge=0, lt=1, description="as a share of the panel's area")] = 0.0
    thickness: Annotated[float, Field(ge=0.03, le=1, description="in m, without any cavity")] | None = None
    horizontal_modulus: Modulus | None = None
    vertical_modulus: Modulus | None = None
    shear_modulus: Modulus | None = None
    shear_strength: Annotated[float, Field(gt=0, le=5, description="in MPa")] | None = None
    compressive_strength: Annotated[float, Field(gt=0, le=50, description="in MPa")] | None = None
    unit_weight: Annotated[float, Field(ge=0, le=30, description="in kN/m³")] | None = None
    softening: Share = 0.03
    residual: Share = 0.05
    pinch: Pinch | None = None

    def build_masonry(self) -> InfillMasonry:
        """Return the wall that the entry names, with any properties that it gives in place of that wall's own."""
        given = self.model_dump(include={field.name for field in fields(InfillMasonry)}, exclude_none=True)
        return replace(HOLLOW_CLAY[self.masonry], **given)


class RcDescription(BuildingFile):
    """These are the top-level keys of an RC building file."""

    model: Literal["3d", "plane-x", "plane-y"] = "3d"
    hinges: HingesSection = HingesSection()
    damage_scale: Annotated[str, one_of(DAMAGE_SCALES)] | None = None
    collapse_drift: DriftRatio = 0.10
    geometry: RcGeometry
    design: DesignSection | None = None
    materials: RcMaterials
    loads: RcLoads
    columns: list[ColumnEntry] = Field(default_factory=list)
    beams: list[BeamEntry] = Field(default_factory=list)
    floors: list[RcFloorEntry] = Field(default_factory=list)
    missing_columns: list[ColumnSelection] = Field(default_factory=list)
    missing_beams: list[BaySelection] = Field(default_factory=list)
    infills: list[InfillEntry] = Field(default_factory=list)
    damping: DampingSection
    esdof: EsdofSection = EsdofSection()

    @model_validator(mode="before")
    @classmethod
    def _implied(cls, file: Any) -> Any:
        return with_implied_keys(file) if isinstance(file, dict) else file
