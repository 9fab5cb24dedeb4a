"""Published rules say how RC hinges unload and reload, and are put here in the terms of a `Hysteresis`."""

from frag_os.buildings.rc.hysteresis.loops import HingeLoops
from frag_os.core.published import registry

#: The rules that the key `hinges.hysteresis` chooses among.
HINGE_LOOPS: dict[str, HingeLoops] = registry(
    __name__,
    {
        "peak-oriented": "loops:PEAK_ORIENTED",
        "takeda": "takeda_1970:LOOPS",
        "pinching": "loops:PINCHING",
        "masi-ante71": "masi_2015:BEFORE_1971",
        "masi-post71": "masi_2015:AFTER_1971",
    },
)
