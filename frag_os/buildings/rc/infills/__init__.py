"""Masonry infills are pairs of diagonal struts, whose strength comes from a published rule."""

from collections.abc import Callable

from frag_os.buildings.rc.infills.panel import InfillPanel
from frag_os.core.backbone import Backbone
from frag_os.core.published import registry

#: From a solid panel, and the keys `softening` and `residual`, to its horizontal backbone in m and kN.
StrutRule = Callable[[InfillPanel, float, float], Backbone]

#: The rules that the key `strut` chooses among.
STRUTS: dict[str, StrutRule] = registry(
    __name__,
    {
        "panagiotakos-fardis": "panagiotakos_fardis_1996:backbone",
        "mainstone": "mainstone_1974_crushing:backbone",
    },
)
