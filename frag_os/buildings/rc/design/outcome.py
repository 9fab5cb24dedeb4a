"""Every procedure of design gives its result in this form."""

from dataclasses import dataclass, field

from frag_os.buildings.rc.grid import Bay, Joint
from frag_os.buildings.rc.layout import MemberLayout
from frag_os.core.notices import Notice

DesignActions = dict[Joint | Bay, dict[str, float]]


@dataclass(frozen=True)
class SimulatedDesign:
    """A design holds the members, the actions that sized them, and what the report says of it."""

    layout: MemberLayout
    actions: DesignActions = field(
        default_factory=dict
    )  # that each member was designed for, by the schedule's headings
    facts: dict[str, str] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()


def label(place: Joint | Bay) -> str:
    return f"{'column' if isinstance(place, Joint) else 'beam'} {place}"


def undersized_notices(layout: MemberLayout, places: list[Joint | Bay]) -> tuple[Notice, ...]:
    """Warn of members that fail the design with the sides that the file gives, unless it gives their bars too."""
    if not (guessed := [place for place in places if not _has_given_bars(layout, place)]):
        return ()
    more = f" and {len(guessed) - 1} more" if len(guessed) > 1 else ""
    message = (
        f"With the sides given, {label(guessed[0])}{more} cannot meet the design, so the bars are a guess. "
        "Give those too, or leave the sides to the design."
    )
    return (Notice("design_not_met", message),)


def _has_given_bars(layout: MemberLayout, place: Joint | Bay) -> bool:
    if isinstance(place, Joint):
        return "bars" in layout.given_columns[place]
    return {"top", "bottom"} <= layout.given_beams[place].keys()
