from dataclasses import replace

import pytest

import frag_os as fo
from frag_os.motions import HazardCurve, site_spectrum
from tests.samples import NASTY, noise_set, rc


@pytest.fixture(scope="session")
def nastily_named(tmp_path_factory):
    """A finished study of a frame, with every section of the report, in which all that a user names is hostile."""
    states = [{"name": NASTY, "drift": 0.005}, {"name": "collapse", "drift": 0.02}]
    building = rc(name=NASTY, limit_states=states, collapse_drift=0.03)
    records = fo.RecordSet(NASTY, [replace(record, name=f"{NASTY} {record.name}") for record in noise_set(6)])
    hazard, out = HazardCurve.power_law({50: 0.1, 475: 0.3}, "PGA"), tmp_path_factory.mktemp("résultats 1")
    study = fo.Study(building, records, hazard=hazard, out=out, progress=False)
    for on in ("mdof", "esdof"):
        study.fragility(fo.Stripes(), on=on, engine="compiled")
    study.n2(site_spectrum("naples", "C"))
    study.report(figures="svg")
    return study
