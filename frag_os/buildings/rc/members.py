"""These are columns and beams with every key settled, whether a file gave it or a design."""

from dataclasses import dataclass

from frag_os.core.units import Direction

COVER = 0.04  # m, to the centre of the bars
#: The keys that a design takes as they are given, and works round.
SHAPE = ("width", "depth", "cover")


@dataclass(frozen=True)
class Column:
    """A column has its sides in m, and its bars and stirrups as a file writes them."""

    depth: float  # along x
    width: float  # along y
    bars: str
    stirrups: str
    spacing: float
    cover: float = COVER
    main_direction: Direction | None = None  # of the frames that bear the slab, unless it spans both ways


@dataclass(frozen=True)
class Beam:
    """A beam has its sides in m, and the bars and stirrups of its ends as a file writes them."""

    width: float
    depth: float
    top: str
    bottom: str
    stirrups: str
    spacing: float
    cover: float = COVER
    in_slab: bool = False  # joists that stand in for a beam: the floor's dead load has their weight
