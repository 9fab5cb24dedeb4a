"""How RC hinges unload and reload: Takeda's and Park's rules, in the terms of a `Hysteresis`."""

from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from frag_os.buildings.rc.hysteresis import HINGE_LOOPS
from frag_os.buildings.schema import Pinch, Section, one_of
from frag_os.structure import Hysteresis


class HingesSection(Section):
    cracking: bool = False
    hysteresis: Annotated[str, one_of(HINGE_LOOPS)] = "peak-oriented"
    pinch: Pinch | None = None
    unloading: Annotated[float, Field(ge=0, le=0.7, description="as an exponent on the ductility")] | None = None

    @model_validator(mode="after")
    def _used(self) -> Self:
        adjustable = HINGE_LOOPS[self.hysteresis].adjustable
        if self.pinch and "pinch" not in adjustable:
            raise ValueError("pinch does nothing unless hysteresis is 'pinching'. Remove it.")
        if self.unloading is not None and "unloading" not in adjustable:
            raise ValueError(f"{self.hysteresis!r} sets the unloading itself. Remove that key.")
        return self

    def build(self, kind: str, *, exterior: bool) -> Hysteresis:
        """For a beam or a column, whose ductility counts from yield."""
        hysteresis = HINGE_LOOPS[self.hysteresis].of_member(kind, exterior)
        x, y = self.pinch or hysteresis.pinch
        unloading = hysteresis.unloading if self.unloading is None else self.unloading
        return replace(hysteresis, pinch=(x, y), unloading=unloading)

    def __str__(self) -> str:
        return f"{self.hysteresis}, {'with a cracking point' if self.cracking else 'cracked from the start'}"
