"""One-bay frames, built from a description and pushed in OpenSees, against laboratory tests.

The tests are those of FRESCO (Vanian and Rousakis 2025). `pytest -s` prints the figures.
"""

import math
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from frag_os import make_building
from frag_os.engines import opensees
from tests.evidence import assert_no_worse
from tests.samples import roof_push

LAWS = ("panagiotakos-fardis", "mainstone")
QUANTITIES = ["strength", "stiffness", "drift"]
MEASURED = ["glb_peak_lateral_load", "glb_initial_stiffness", "glb_drift_at_peak_lateral_load"]
#: The median and the deviation of the logarithm of each quantity.
REACHED = {
    ("bare", ""): [(0.78, 0.27), (3.26, 0.86), (1.14, 0.63)],
    ("solid", "panagiotakos-fardis"): [(1.23, 0.70), (2.53, 1.22), (0.84, 1.17)],
    ("opening", "panagiotakos-fardis"): [(1.37, 0.43), (10.35, 0.43), (0.58, 0.89)],
    ("solid, τ measured", "panagiotakos-fardis"): [(1.07, 0.57), (1.14, 0.72), (0.82, 1.07)],
    ("solid, τ estimated", "panagiotakos-fardis"): [(1.23, 0.77), (4.93, 1.27), (0.86, 1.26)],
    ("solid", "mainstone"): [(0.84, 0.79), (0.52, 1.10), (0.62, 1.06)],
    ("opening", "mainstone"): [(1.29, 0.41), (3.17, 0.35), (0.48, 0.57)],
    ("solid, τ measured", "mainstone"): [(0.76, 0.33), (0.32, 0.42), (0.61, 0.78)],
    ("solid, τ estimated", "mainstone"): [(1.07, 1.00), (1.45, 1.27), (0.70, 1.23)],
}
AS_BUILT = r"none|no retrofit|not applicable|.*without (?:any strengthening|additional retrofitting)"


def usable(tests):
    """Chosen on the specimens alone, before any prediction."""
    bare = tests.inf_type == "none"
    # The thinnest wall that a building file accepts is 30 mm, which leaves out the models at a scale of 1:8.
    known_wall = (tests.inf_type == "one_wythe") & (tests.inf_assembly_compressive_strength_height > 0)
    known_wall &= (tests.inf_ut >= 30) & (tests.inf_inff_intfc == "mortar_bond")
    return tests[
        tests.retrofit_techniques.str.match(AS_BUILT, case=False)
        & ~tests.comments.str.contains("bay|bond|not tested")
        & (tests.oop_loading_protocol == "none")
        & tests.inf_opn_type.isin(["none", "window", "door"])
        & (tests.col_trans_mid_reinf != "0#0@0")
        & (tests.glb_peak_lateral_load > 0)
        & (bare | known_wall)
    ]


def bars(*groups):
    """From the database's groups such as 4#8, each with the share of it that counts."""
    counted = [(round(share * int(text.split("#")[0])), text.split("#")[1]) for text, share in groups]
    return "+".join(f"{number}d{diameter}" for number, diameter in counted if number)


def reinforced(test, member):
    hoops, diameter, spacing = re.fullmatch(r"(\d*)#(.+)@(.+)", test[f"{member}_trans_mid_reinf"]).groups()
    corner = float(test[f"{member}_long_reinf_corner"].split("#")[1])
    cover = test[f"{member}_cover"] + float(diameter) + corner / 2
    return {"stirrups": f"{max(2, int(hoops or 2))}d{diameter}", "spacing": float(spacing) / 1e3, "cover": cover / 1e3}


def described(test, law):
    """Two like frames, with a slab that brings the test's vertical load straight to the columns."""
    span, height = (test.frm_l - test.col_h) / 1e3, (test.frm_h - test.bm_h / 2) / 1e3
    load = test.inp_column_vertical_load + test.inp_beam_vertical_load * span / 2
    column = {"depth": test.col_h / 1e3, "width": test.col_d / 1e3}
    column["bars"] = bars(*((test[f"col_long_reinf_{place}"], 1) for place in ("corner", "top", "mid", "bot")))
    beam = {"depth": test.bm_h / 1e3, "width": test.bm_t / 1e3}
    shared = (test.bm_long_reinf_corner, 0.5), (test.bm_long_reinf_mid, 0.5)
    beam |= {"top": bars(*shared, (test.bm_long_reinf_top, 1)), "bottom": bars(*shared, (test.bm_long_reinf_bot, 1))}
    return {
        "kind": "rc",
        "model": "plane-x",
        "geometry": {"bays_x": [span], "bays_y": [4.0], "storey_heights": [height]},
        "materials": {
            "concrete_strength": test.fc,
            "steel_strength": test.fy,
            "bars": "ribbed",
            "seismic_detailing": False,
        },
        "loads": {"dead": load / span, "live": 0.0, "live_share": 0.0, "slab_span": "x"},
        "hinges": {"cracking": True},
        "columns": [column | reinforced(test, "col")],
        "beams": [beam | reinforced(test, "bm")],
        "missing_beams": [{"direction": "y"}],
        "infills": [panel(test) | {"direction": "x", "strut": law}] if law in LAWS else [],
        "damping": {"ratio": 0.05, "kind": "mass"},
    }


def panel(test):
    """E = 550 fm and G = 0.4 E (FEMA 356); with no diagonal test, τ = 0.285 √fm. None is checked against its source."""
    strength = test.inf_assembly_compressive_strength_height
    opening = test.inf_win_h * test.inf_win_v + test.inf_door_h * test.inf_door_v
    return {
        "masonry": "medium",
        "thickness": test.inf_ut / 1e3,
        "compressive_strength": strength,
        "shear_strength": test.inf_assembly_compressive_strength_diagonal or 0.285 * math.sqrt(strength),
        "horizontal_modulus": 550 * strength,
        "vertical_modulus": 550 * strength,
        "shear_modulus": max(0.4 * 550 * strength, 50),
        "opening": opening / ((test.frm_l - 2 * test.col_h) * (test.frm_h - test.bm_h)),
    }


def predicted(test, law):
    """One frame's peak strength, its stiffness in the first mode, and its drift at the peak."""
    structure = make_building(described(test, law)).structure
    stiffness = structure.nodes[structure.roof].mass * (2 * math.pi / opensees.modes(structure).periods[0]) ** 2
    pushover = opensees.pushover(roof_push(structure, drift=0.06, loss=0.5))
    assert pushover.ended in ("strength_loss", "drift_limit", "displacement_limit"), test.entry_id
    peak = pushover.base_shear.argmax()
    return pushover.base_shear[peak] / 2, stiffness / 2, pushover.drift_at(pushover.displacement[peak])


def ratios(tests, law):
    ours = pd.DataFrame([predicted(test, law) for _, test in tests.iterrows()], tests.index, QUANTITIES)
    strength, stiffness, drift = (tests[column].replace(0, np.nan) for column in MEASURED)
    # No initial stiffness is below the secant to the peak. Three rows break this, two as if in kN/mm.
    stiffness = stiffness.where(stiffness > strength / (drift * tests.frm_h / 1e3))
    return ours / np.column_stack([strength, stiffness, drift])


@pytest.mark.opensees
def test_frames_against_laboratory_tests(reference, capfd):
    file = reference.parent / "experiments" / "infilled-frames" / "fresco_v1.csv"
    tests = usable(pd.read_csv(file, skiprows=[1]))
    walls = tests[tests.inf_type != "none"]
    solid, measured = walls.inf_opn_type == "none", walls.inf_assembly_compressive_strength_diagonal > 0
    groups = {("bare", ""): ratios(tests[tests.inf_type == "none"], None)}
    for law in LAWS:
        found = ratios(walls, law)
        groups |= {("solid", law): found[solid], ("opening", law): found[~solid]}
        groups |= {("solid, τ measured", law): found[solid & measured]}
        groups |= {("solid, τ estimated", law): found[solid & ~measured]}
    capfd.readouterr()  # OpenSees's own messages
    print("\nmedian, deviation of the logarithm (tests)")
    for name, group in groups.items():
        figures = (f"{q} {r.median():.2f}, {np.log(r).std():.2f} ({r.count()})" for q, r in group.items())
        print(*name, *figures, sep=" | ")

    assert (len(groups["bare", ""]), solid.sum(), (~solid).sum()) == (29, 74, 6)
    for name, group in groups.items():
        assert_no_worse(group, dict(zip(QUANTITIES, REACHED[name], strict=True)), name)
    # Panels with openings miss this by the default law, and no stiffness is close: see docs/checks.md.
    for name in [("bare", ""), *(("solid", law) for law in LAWS)]:
        assert groups[name].strength.median() == approx(1, rel=0.3), name
