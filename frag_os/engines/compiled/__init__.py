"""The fast path: OpenSees's equations and laws, compiled by numba. It runs oscillators, and frames' time histories."""

from collections.abc import Sequence
from types import ModuleType

from frag_os.core.errors import InputError
from frag_os.engines.compiled import frame, oscillator
from frag_os.engines.compiled.oscillator import modes, pushover
from frag_os.structure import Histories, Responses, Structure, TimeHistory

ISOLATED = False
REVISION = 4  # raise it with any change here that alters results


def version() -> str:
    return f"compiled, revision {REVISION}"


def check(structure: Structure) -> None:
    lacking = {
        "a user's own OpenSeesPy model": structure.script,
        "strength that follows the axial force": any(member.following for member in structure.members),
    }
    for name, found in lacking.items():
        if found:
            raise InputError(f"the compiled engine cannot run {name}. Use the opensees engine for it.")


def respond(analysis: TimeHistory, scales: Sequence[float]) -> Responses:
    return _suited(analysis.structure).respond(analysis, scales)


def trace(analysis: TimeHistory, scale: float) -> tuple[Responses, Histories]:
    return _suited(analysis.structure).trace(analysis, scale)


def _suited(structure: Structure) -> ModuleType:
    check(structure)
    return oscillator if structure.is_oscillator else frame


__all__ = ["ISOLATED", "check", "modes", "pushover", "respond", "trace", "version"]
