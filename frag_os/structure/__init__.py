"""This package describes structures, what is done to them and how they respond, all as plain data."""

from frag_os.structure.channels import channels
from frag_os.structure.damping import Damping
from frag_os.structure.laws import Hysteresis, Law
from frag_os.structure.loading import Pattern, Push, Settling, Solver, Stepping, Stop, TimeHistory, lateral_forces
from frag_os.structure.model import Structure, oscillator
from frag_os.structure.modes import Modes
from frag_os.structure.nodes import Floor, Node
from frag_os.structure.parts import Bending, Channel, Member, Role, Spring, Strut
from frag_os.structure.plane import plane_model
from frag_os.structure.responses import Demands, Histories, Outcome, Pushover, Responses

__all__ = [
    "Bending", "Channel", "Damping", "Demands", "Floor", "Histories", "Hysteresis", "Law", "Member", "Modes",
    "Node", "Outcome", "Pattern", "Push", "Pushover", "Responses", "Role", "Settling", "Solver", "Spring",
    "Stepping", "Stop", "Structure", "Strut", "TimeHistory", "channels", "lateral_forces", "oscillator", "plane_model",
]  # fmt: skip
