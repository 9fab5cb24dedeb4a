"""The records of a campaign, and the scale factors at which a plan runs them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frag_os.campaign.plans.definitions import Cloud, Plan
from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.core.units import Array, significant
from frag_os.motions import IntensityMeasure, RecordSet

MAX_SCALE = 10.0


@dataclass(frozen=True)
class RecordScaling:
    """Records, and their intensities as given. Factors above `max_scale` warn."""

    records: RecordSet
    im: IntensityMeasure
    max_scale: float = MAX_SCALE

    @cached_property
    def intensities(self) -> Array:
        return np.array([self.im(record) for record in self.records])

    @property
    def label(self) -> str:
        return self.im.label(pairs=len(self.records[0].components) == 2)

    def for_plan(self, plan: Plan) -> "RecordScaling":
        """Of a set that differs from stripe to stripe, the records of the plan's levels. Any other set serves whole."""
        if not self.records.levels:
            return self
        if isinstance(plan, Cloud):
            raise InputError(f"{self.records.name}: its records are chosen stripe by stripe. Run stripes, not a cloud.")
        return replace(self, records=self.records.at_levels(plan.levels)) if plan.levels else self

    def scale(self, index: int, level: float) -> float:
        """Rounded, so that another machine's last bits find the same results."""
        return significant(self.im.factor(self.intensities[index], level), 10)

    def scaling_notices(self, names: Sequence[str], scales: Sequence[float]) -> list[Notice]:
        """On analyses, by their records and factors. A factor that a record already carries counts too."""
        carried = {record.name: record.scale for record in self.records}
        factors = np.array([carried[name] * scale for name, scale in zip(names, scales, strict=True)])
        if not (count := int((factors > self.max_scale * (1 + 1e-9)).sum())):
            return []
        message = (
            f"{count} of {len(factors)} analyses scale their record by more than {self.max_scale:g}, and "
            f"{names[int(factors.argmax())]} by {factors.max():.3g}. That can bias the response: use stronger records."
        )
        return [Notice("scale_factor", message)]
