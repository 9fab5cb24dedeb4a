"""This package holds the codes to which a simulated design can be made."""

from frag_os.buildings.rc.design_codes.code import GravityCode, SeismicCode
from frag_os.core.published import registry

#: The codes that the key `design.code` chooses among.
DESIGN_CODES: dict[str, GravityCode | SeismicCode] = registry(
    __name__,
    {
        "ante71": "rd_2229_1939:CODE",
        "post71": "dm_1972:CODE",
        "ntc2008": "ntc:NTC_2008",
        "ntc2018": "ntc:NTC_2018",
    },
)
