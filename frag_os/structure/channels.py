"""This module alone sets the order in which engines report the demands on a structure's parts."""

from frag_os.structure.model import Structure
from frag_os.structure.parts import Channel

#: Channels come in these groups, and within a group by part. Stored results have this order, so it cannot change.
GROUPS = (
    ("axial_force", "rotation", "moment", "shear"),
    ("slip",),
    ("deformation", "force"),
    ("ratio",),  # last, since ratios are worked out from the others
)
_GROUP_OF = {quantity: number for number, group in enumerate(GROUPS) for quantity in group}


def channels(structure: Structure) -> list[Channel]:
    """List what each column of a structure's demands holds."""
    reported = []
    for part in structure.parts:
        for element in part.reported():
            of_element = element.channels(structure)
            reported += of_element if element is part else [channel._replace(part=part) for channel in of_element]
    return sorted(reported, key=lambda channel: _GROUP_OF[channel.quantity])
