"""The intensity measure that a hazard curve asks of a study."""

from frag_os.core.errors import InputError
from frag_os.fragility.curves.measure_names import is_complete
from frag_os.motions import CAV, PGA, PGV, Arias, AvgSa, AvgSa3, HazardCurve, Housner, IntensityMeasure, Sa, Sd
from frag_os.motions.measures.parser import parse_measure_name

PLAIN = {"pga": PGA, "pgv": PGV, "arias": Arias, "cav": CAV, "housner": Housner}


def measure_of(hazard: HazardCurve | None) -> IntensityMeasure | None:
    """Return the hazard's measure, or None where it names none. An average over unknown periods is refused."""
    name = hazard.im if hazard else None
    own = parse_measure_name(name)
    if own.kind in ("sa", "sd") and len(own.periods) == 1:
        return (Sa if own.kind == "sa" else Sd)(own.periods[0], own.damping / 100)
    if own.kind != "avgsa":
        return PLAIN[own.kind]() if own.kind in PLAIN else None
    if own.averaging == "modes":
        return AvgSa3()
    if not is_complete(own):
        raise InputError(
            f"the hazard is in {name}, which does not say over which periods Sa is averaged. Give those of the "
            'hazard analysis as the measure, as in --im "AvgSa(0.3,0.5,0.75)" or im=fo.AvgSa([0.3, 0.5, 0.75]).'
        )
    return AvgSa(own.periods)
