"""This package holds the force-deformation laws. Each kind of hysteresis is one module, and one line in `registry`."""

from frag_os.structure.laws.law import Hysteresis, Law
from frag_os.structure.laws.registry import LAWS, HysteresisKind

__all__ = ["LAWS", "Hysteresis", "HysteresisKind", "Law"]
