"""Laws become OpenSees materials here. Each kind of hysteresis defines its own, in `frag_os.structure.laws`."""

from functools import partial

from frag_os.engines.opensees.commands import CommandStream
from frag_os.structure import Law


def material(stream: CommandStream, law: Law) -> int:
    """Add a law's material to the stream, and return its tag."""
    return law.hysteresis.model.material(law, partial(stream.define, "uniaxialMaterial"))


def elastic_material(stream: CommandStream, stiffness: float) -> int:
    """Add a linear material to the stream, and return its tag."""
    return stream.define("uniaxialMaterial", "Elastic", float(stiffness))
