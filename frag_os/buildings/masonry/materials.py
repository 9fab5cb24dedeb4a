"""A masonry's properties come from its keys, and from its class in the Circolare."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Annotated, Any, Literal

from pydantic import Field

from frag_os.buildings.masonry.capacities.cattari_lagomarsino_2013 import DECAYS, StrengthDecay
from frag_os.buildings.masonry.capacities.circolare_2019_classes import (
    MODULI,
    STRENGTHS,
    MasonryClass,
    class_properties,
)
from frag_os.buildings.schema import DriftRatio, Section
from frag_os.core.errors import InputError

Drifts = Annotated[list[DriftRatio], Field(min_length=3, max_length=3, description="at damage levels 3, 4 and 5")]
Stress = Annotated[float, Field(gt=0, le=3, description="the mean, in MPa")]
Modulus = Annotated[float, Field(ge=20, le=50_000, description="uncracked, in MPa")]


@dataclass(frozen=True)
class Masonry:
    """A masonry has strengths and moduli in MPa. A mechanism whose strength is None does not apply."""

    compressive_strength: float
    modulus: float
    shear_modulus: float
    unit_weight: float
    shear_strength: float | None = None  # τ0, for diagonal cracking
    sliding_strength: float | None = None  # fv0, of the bed joints
    unit_strength: float | None = None  # fb
    shear_decay: StrengthDecay = DECAYS["solid"][0]
    flexure_decay: StrengthDecay = DECAYS["solid"][1]

    def __str__(self) -> str:
        values = {"f": self.compressive_strength, "τ0": self.shear_strength, "fv0": self.sliding_strength}
        values |= {"E": self.modulus, "G": self.shear_modulus}
        listed = ", ".join(f"{name} = {value:.5g}" for name, value in values.items() if value)
        return f"{listed} MPa; {self.unit_weight:g} kN/m³"


def blended(masonries: Sequence[Masonry], areas: Sequence[float]) -> Masonry:
    """Return the masonry of a panel that is built of several side by side, each with an area of its section.

    They share shear and stiffness by area, and a mechanism that any of them has applies to the whole panel. Crushing
    and the loss of strength may start at either end, so those follow the weakest.
    """
    if len(set(masonries)) == 1:
        return masonries[0]
    values: dict[str, Any] = {}
    for key in (*MODULI, "unit_weight", "shear_strength", "sliding_strength"):
        known = [
            (getattr(masonry, key), area)
            for masonry, area in zip(masonries, areas, strict=True)
            if getattr(masonry, key)
        ]
        values[key] = fmean([value for value, _ in known], [area for _, area in known]) if known else None
    for key in ("compressive_strength", "unit_strength"):
        values[key] = min(filter(None, (getattr(masonry, key) for masonry in masonries)), default=None)
    for key in ("shear_decay", "flexure_decay"):
        drifts, residuals = zip(*(getattr(masonry, key) for masonry in masonries), strict=True)
        first, second = map(min, *residuals)
        values[key] = StrengthDecay(tuple(map(min, *drifts)), (first, second))
    return Masonry(**values)


class MasonryEntry(Section):
    """These are the keys of one `[[masonries]]`."""

    name: str = ""
    circolare: MasonryClass | None = None
    good_mortar: bool = False
    through_stones: bool = False
    compressive_strength: Annotated[float, Field(ge=0.2, le=50, description="the mean, in MPa")] | None = None
    shear_strength: Stress | None = None
    sliding_strength: Stress | None = None
    unit_strength: Annotated[float, Field(ge=1, le=200, description="in MPa")] | None = None
    modulus: Modulus | None = None
    shear_modulus: Modulus | None = None
    unit_weight: Annotated[float, Field(ge=3, le=30, description="in kN/m³")] | None = None
    units: Literal["solid", "perforated"] | None = None
    shear_drifts: Drifts | None = None
    flexure_drifts: Drifts | None = None

    def build(self) -> Masonry:
        """Take the class's properties, and then those that are given. These are final: no factor acts on them."""
        given = self.model_dump(include={*STRENGTHS, *MODULI, "unit_weight", "unit_strength"}, exclude_none=True)
        of_class = class_properties(self.circolare, good_mortar=self.good_mortar, through_stones=self.through_stones)
        values: dict[str, Any] = of_class | given
        for key in ("compressive_strength", "modulus", "unit_weight"):
            if key not in values:
                raise InputError(f"it has no {key}. Give that, or a class with the key circolare.")
        if not values.keys() & STRENGTHS[1:]:
            raise InputError("it cannot fail in shear. Give shear_strength (τ0), sliding_strength (fv0) or both.")
        if not self.shear_modulus:  # it keeps its ratio to a modulus that was measured
            values["shear_modulus"] = values["modulus"] * of_class.get("shear_modulus", 1) / of_class.get("modulus", 3)
        usual = DECAYS[self.units or ("perforated" if self.circolare == "semi-solid-brick" else "solid")]
        for name, decay, drifts in zip(
            ("shear", "flexure"), usual, (self.shear_drifts, self.flexure_drifts), strict=True
        ):
            if drifts and not drifts[0] < drifts[1] < drifts[2]:
                raise InputError(f"{name}_drifts do not rise. Give those of damage levels 3, 4 and 5.")
            values[f"{name}_decay"] = decay._replace(drifts=tuple(drifts or decay.drifts))
        return Masonry(**values)
