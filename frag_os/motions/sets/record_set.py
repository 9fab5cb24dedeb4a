"""This module defines sets of records, and their subsets."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import SupportsIndex

from frag_os.core.announcements import note
from frag_os.core.errors import InputError, require_positive
from frag_os.core.limits import SET_RECORDS
from frag_os.core.notices import Notice
from frag_os.core.plain import Plain
from frag_os.core.public import public
from frag_os.motions.measures.ground import PGA, IntensityMeasure
from frag_os.motions.record import Record

Rank = Callable[[Record], float]


@public
@dataclass(frozen=True, eq=False)
class RecordSet(Plain, tag="RecordSet"):
    """The records of a set serve every stripe or, if they have `levels`, one stripe each in the measure `im`."""

    name: str
    records: tuple[Record, ...]
    notices: tuple[Notice, ...] = ()
    im: IntensityMeasure | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "records", tuple(self.records))
        if not self.records:
            raise InputError(f"{self.name}: it holds no records. Give record files, or a manifest.")
        SET_RECORDS.check(len(self.records))
        name, count = Counter(record.name for record in self.records).most_common(1)[0]
        if count > 1:
            raise InputError(f"{self.name}: {count} records are named {name!r}. Give each its own name.")
        if self.levels and (loose := [record.name for record in self if record.level is None]):
            raise InputError(f"{self.name}: {loose[0]} has no level, but other records have. Give each its stripe.")
        if self.levels and self.im is None:
            raise InputError(f"{self.name}: its records have levels, but of no measure. Use RecordSet.by_stripe.")

    @classmethod
    @public
    def by_stripe(cls, name: str, sets: Mapping[float, "RecordSet"], im: IntensityMeasure) -> "RecordSet":
        """Join sets that were chosen for each level of `im`. A study scales each record to its own level alone."""
        records = tuple(record.at_level(level) for level in sorted(sets) for record in sets[level])
        notices = tuple(notice.about(f"at {level:g}") for level in sorted(sets) for notice in sets[level].notices)
        return cls(name, records, notices, im)

    @property
    def levels(self) -> list[float]:
        """The levels for which its records were chosen, which are none if they serve every stripe."""
        return sorted({record.level for record in self.records if record.level is not None})

    def __len__(self) -> int:
        return len(self.records)

    def __iter__(self) -> Iterator[Record]:
        return iter(self.records)

    def __getitem__(self, key: int | str) -> Record:
        if isinstance(key, SupportsIndex | slice):
            return self.records[key]
        if named := [record for record in self.records if record.name == key]:
            return named[0]
        raise InputError(f"{self.name} has no record {key!r}. Its first is {self.records[0].name!r}.")

    @property
    def record_notices(self) -> list[Notice]:
        """The warnings on its single records."""
        return [notice for record in self for notice in record.notices]

    def note_warnings(self) -> None:
        """Queue the warnings on the set and on its records, to be announced when the user's call returns."""
        note([*self.notices, *self.record_notices])

    def __repr__(self) -> str:
        stripes = f" in {len(self.levels)} stripes" if self.levels else ""
        return f"RecordSet({self.name!r}, {len(self)} records{stripes})"

    @public
    def first(self, count: int) -> "RecordSet":
        """Return the first `count` records, or so many of each stripe if the stripes have records of their own."""
        require_positive("the number of records", count)
        seen, kept = Counter[float | None](), []
        for record in self:
            seen[record.level] += 1
            if seen[record.level] <= count:
                kept.append(record)
        return replace(self, records=tuple(kept))

    def at_levels(self, levels: Sequence[float]) -> "RecordSet":
        """Return the records of some of its stripes."""
        if absent := [level for level in levels if level not in self.levels]:
            listed = ", ".join(f"{level:.10g}" for level in self.levels) or "none"
            raise InputError(f"{self.name}: it has no records for the level {absent[0]:g}. Its levels are {listed}.")
        return replace(self, records=tuple(record for record in self if record.level in levels))

    @public
    def strongest(self, count: int, by: Rank | None = None) -> "RecordSet":
        """Return the `count` strongest records, from the strongest down.

        They are ranked by PGA, with the geometric mean for a pair, unless another measure is given.
        """
        ranked = tuple(sorted(self, key=by or PGA(), reverse=True))
        return replace(self, name=f"{self.name}, strongest {min(count, len(self))}", records=ranked).first(count)

    @public
    def larger_components(self, by: Rank | None = None) -> "RecordSet":
        """Keep the component of each pair that has the larger PGA, or other measure (Miano et al. 2023)."""
        kept = []
        for record in self:
            singles = [replace(record, components=(component,)) for component in record.components]
            kept.append(max(singles, key=by or PGA()))
        return replace(self, name=f"{self.name}, larger components", records=tuple(kept))

    def both_ways(self) -> "RecordSet":
        """Return each pair as it is, and then with its components swapped between the axes (Giusto et al.)."""
        if single := [record.name for record in self if len(record.components) < 2]:
            raise InputError(f"{single[0]}: it has one component, so there is none to swap. Give pairs.")
        records = []
        for record in self:
            records += [record, replace(record, name=f"{record.name} swapped", components=record.components[::-1])]
        return replace(self, name=f"{self.name}, both ways", records=tuple(records))

    @public
    def trimmed(self, start: float = 0.0001, end: float = 0.99) -> "RecordSet":
        """Cut each record to its strong part, between two shares of its Arias intensity."""
        name = f"{self.name}, trimmed to {100 * start:g}-{100 * end:g}% of the Arias intensity"
        return replace(self, name=name, records=tuple(record.trimmed(start, end) for record in self))

    def single_components(self) -> "RecordSet":
        """Make each component a record of its own: all the first ones, and then all the second."""
        names = {record.name for record in self}
        # A swapped pair has no component that the pair itself lacks.
        records = [r for r in self if not (r.name.endswith(" swapped") and r.name.removesuffix(" swapped") in names)]
        singles = []
        for index in (0, 1):
            for record in records:
                if index < len(record.components):
                    name = f"{record.name}-{index + 1}" if len(record.components) > 1 else record.name
                    singles.append(replace(record, name=name, components=(record.components[index],)))
        return replace(self, records=tuple(singles))
