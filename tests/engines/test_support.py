"""An engine refuses whatever it does not list, so a new field or element is never ignored."""

from dataclasses import dataclass, field, fields, replace

import pytest

from frag_os.core.errors import InputError
from frag_os.core.plain import UNHASHED
from frag_os.engines import compiled, opensees
from frag_os.engines.compiled import supported as on_compiled
from frag_os.engines.opensees import supported as on_opensees
from frag_os.structure import Bending, Law, Node, Role, Strut, oscillator
from tests.samples import UNDAMPED, frame, noise, shaking

ENGINES = [compiled, pytest.param(opensees, marks=pytest.mark.opensees)]


@dataclass(frozen=True)
class DecayingBending(Bending):
    decay: float = 0.0
    remark: str = field(default="", metadata=UNHASHED)


@dataclass(frozen=True)
class SlidingNode(Node):
    friction: float | None = None


def run(engine, structure):
    return engine.respond(shaking(structure, tail=0.1, x=noise(0, seconds=0.2)), [1.0])


@pytest.mark.parametrize("engine", ENGINES)
def test_a_new_field_is_refused_once_it_could_act(engine):
    assert run(engine, frame(1, DecayingBending(1e4, remark="new"), Bending(1e4))).outcome[0] == "ok"
    with pytest.raises(InputError, match="cannot run the field 'decay' of a DecayingBending"):
        run(engine, frame(1, DecayingBending(1e4, decay=0.1), Bending(1e4)))


@pytest.mark.parametrize("engine", ENGINES)
def test_an_oscillator_is_checked_too(engine):
    structure = oscillator(1.0, Law.elastic(40.0), UNDAMPED)
    sliding = replace(structure, nodes=(SlidingNode((0, 0, 0), fixed=True, friction=0.3), structure.nodes[1]))
    for analyse in (engine.modes, lambda each: run(engine, each)):
        with pytest.raises(InputError, match="cannot run the field 'friction'"):
            analyse(sliding)


@pytest.mark.parametrize("module", [on_compiled, on_opensees])
def test_a_kind_of_element_that_is_not_listed_is_refused(module, monkeypatch):
    brace = Strut(Role("brace", 1, "brace"), (0, 3), Law.elastic(1e3))
    monkeypatch.delitem(module.SUPPORTED, Strut)
    with pytest.raises(InputError, match="cannot run a Strut"):
        module.check(frame(1, Bending(1e4), Bending(1e4), struts=(brace,)))


def test_the_lists_name_real_fields_and_opensees_has_them_all():
    for kind, listed in on_opensees.SUPPORTED.items():
        assert listed == {each.name for each in fields(kind) if each.metadata.get("hashed", True)}
    for kind, listed in on_compiled.SUPPORTED.items():
        assert listed <= on_opensees.SUPPORTED[kind]
