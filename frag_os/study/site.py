"""This module finds the intensity measure that a hazard curve asks of a study."""

from frag_os.core.errors import InputError
from frag_os.fragility.curves.measure_names import is_complete
from frag_os.motions import CAV, PGA, PGV, Arias, AvgSa, AvgSa3, HazardCurve, Housner, IntensityMeasure, Sa, Sd
from frag_os.motions.measures.parser import parse_measure_name

WITHOUT_PERIOD = {"pga": PGA, "pgv": PGV, "arias": Arias, "cav": CAV, "housner": Housner}


def measure_of_hazard(hazard: HazardCurve | None) -> IntensityMeasure | None:
    """Return the hazard's measure, or None where it names none. An average over unknown periods is refused."""
    name = hazard.im if hazard else None
    measure = parse_measure_name(name)
    if measure.kind in ("sa", "sd") and len(measure.periods) == 1:
        spectral = Sa if measure.kind == "sa" else Sd
        return spectral(measure.periods[0], measure.damping / 100)
    if measure.kind in WITHOUT_PERIOD:
        return WITHOUT_PERIOD[measure.kind]()
    if measure.kind != "avgsa":
        return None
    if measure.averaging == "modes":
        return AvgSa3()
    if not is_complete(measure):
        raise InputError(
            f"the hazard is in {name}, which does not say over which periods Sa is averaged. Give those of the "
            'hazard analysis as the measure, as in --im "AvgSa(0.3,0.5,0.75)" or im=fo.AvgSa([0.3, 0.5, 0.75]).'
        )
    return AvgSa(measure.periods)
