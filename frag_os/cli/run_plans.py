"""From the options of `run` to a plan."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, cast

from frag_os.cli import options
from frag_os.core.errors import InputError, require_choice

if TYPE_CHECKING:
    from frag_os.campaign.plans.definitions import Plan
    from frag_os.fragility.fits.limit_states import Fit
    from frag_os.motions import CodeSpectrum, HazardCurve

#: The options that each method takes.
METHODS = {
    "msa": ("levels", "return_periods", "extend", "fit", "budget"),
    "cloud": ("scales", "strongest", "fit"),
    "ida": ("levels", "runs"),
    "fsa": ("levels", "return_periods"),
    "spo2frag": ("beta_yield",),
}


@dataclass(frozen=True)
class Choices:
    """As they were typed; None where they were not."""

    levels: str | None
    return_periods: str | None
    extend: bool | None
    fit: str | None
    budget: int | None
    scales: str | None
    strongest: int | None
    runs: int | None
    beta_yield: float | None

    def plan(
        self, method: str, limit: int | None, hazard: "HazardCurve | None", spectrum: "CodeSpectrum | None"
    ) -> "Plan | None":
        """None for SPO2FRAG, which runs no record."""
        from frag_os.campaign.plans.definitions import Cloud, FewStripes, Ida, Stripes
        from frag_os.fragility.fits.few_stripes import RECORDS

        require_choice("--method", method, METHODS)
        for name in (f.name for f in fields(self) if getattr(self, f.name) is not None):
            if name not in METHODS[method]:
                takers = " or ".join(key for key, taken in METHODS.items() if name in taken)
                raise InputError(f"--{name.replace('_', '-')} is for --method {takers}. Give that, or leave it out.")
        levels, periods = _numbers("--levels", self.levels), _numbers("--return-periods", self.return_periods)
        if method == "cloud":
            scales = _numbers("--scales", self.scales) or [1.0]
            return Cloud(scales, strongest=self.strongest, fit=cast("Fit", self.fit or "cloud"))
        if method == "ida" and not levels:
            return Ida() if self.runs is None else Ida(self.runs)
        if method == "ida" and self.runs is not None:
            raise InputError("--runs is for hunt and fill, which chooses its own levels. Leave it or --levels out.")
        fit = cast("Fit", "ida" if method == "ida" else self.fit or "stripes")
        stripes = Stripes(levels, return_periods=periods, extend=bool(self.extend), fit=fit).at_site(hazard)
        if method == "fsa":
            if stripes.levels and len(stripes.levels) > 1:
                raise InputError("Few Stripe Analysis chooses its second and third stripes. Give the first alone.")
            return FewStripes(stripes.levels[0] if stripes.levels else spectrum, records=limit or RECORDS)
        return None if method == "spo2frag" else stripes


def _numbers(option: str, text: str | None) -> list[float] | None:
    return None if text is None else options.numbers(option, text)
