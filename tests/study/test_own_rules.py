"""A folder made with a user's own rule reopens where the rule's code is absent."""

import json
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing
from dataclasses import dataclass, replace

import pandas as pd
import pytest

import frag_os as fo
from frag_os.damage import Rule, Verdict
from frag_os.store.database import Store
from tests.samples import OSCILLATOR


@dataclass(frozen=True)
class Sway(Rule):
    limit: float

    def judge(self, structure, demands):
        return Verdict.ranked(demands.roof_displacement[:, :1] / self.limit, ["the roof"])

    def __str__(self):
        return "too much sway"


class Tilt(Rule):
    """It is no dataclass."""

    judge, __str__ = Sway.judge, Sway.__str__

    def __init__(self, limit):
        self.limit = limit


def judged_by(*rules):
    states = [fo.LimitState(f"state {number}", rule) for number, rule in enumerate(rules)]
    return replace(fo.make_building(OSCILLATOR), limit_states=states)


def test_a_process_without_the_rule_writes_the_report(study, tmp_path):
    building = judged_by(Sway(0.05), fo.any_of(Tilt(0.1), fo.RoofDisplacement(0.3)))
    given = study(building).fragility(fo.Cloud([2, 12]))
    done = subprocess.run([sys.executable, "-m", "frag_os", "report", tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "too much sway, or " in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert pd.read_csv(tmp_path / "curves.csv")["median"].tolist() == pytest.approx(given.table()["median"].tolist())


@pytest.mark.parametrize("rule", [Sway, Tilt])
def test_rules_that_read_alike_but_differ_are_not_mixed(study, tmp_path, rule):
    for limit in (0.05, 0.1, 0.05):
        study(judged_by(rule(limit))).fragility(fo.Stripes([1]))
    assert fo.load_results(tmp_path).studies.study.tolist() == [1, 2]


@pytest.mark.parametrize("name", ["MeanDrift", "Drift", "Stop"])
def test_a_rule_that_was_stored_by_its_class_and_fields_reopens(tmp_path, name):
    """The first release stored a user's rule so, even where its name was that of a class of ours."""
    store = Store(tmp_path)
    state = {"$": "LimitState", "name": "damage", "rule": {"$": name, "limit": 0.005}, "esdof_rule": None}
    with closing(sqlite3.connect(store.path)) as connection, connection:
        connection.execute("INSERT INTO documents VALUES ('a', 'b', ?)", [zlib.compress(json.dumps(state).encode())])
    assert str(store.get("a", "b").rule) == f"the user's rule {name}(limit=0.005)"
