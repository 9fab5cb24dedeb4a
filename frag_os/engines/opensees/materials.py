"""Laws as OpenSees materials. Only materials whose force does not depend on the step are used."""

from itertools import chain

from frag_os.core.backbone import Backbone
from frag_os.engines.opensees.commands import Stream
from frag_os.structure import Law
from frag_os.structure.laws import FLAT

FAR = 1000.0  # times the last point: beyond any response
LOPSIDED = 0.05


def material(stream: Stream, law: Law) -> int:
    parts = law.parts()
    if law.hysteresis.kind == "flag":
        return _flag(stream, law)
    positive, negative = (_points(_rising_twice(side), law.stiffness) for side in (parts.positive, parts.negative))
    plastic = stream.define(
        "uniaxialMaterial",
        "HystereticSM",
        *("-posEnv", *chain.from_iterable((f, d) for d, f in positive)),
        *("-negEnv", *chain.from_iterable((-f, -d) for d, f in negative)),
        *("-pinch", *law.hysteresis.kink),
        *(("-beta", law.hysteresis.unloading) if law.hysteresis.unloading else ()),
    )
    if parts.elastic is None:
        return _primed(stream, plastic, law)
    return stream.define("uniaxialMaterial", "Parallel", plastic, _elastic(stream, parts.elastic, law))


def elastic_material(stream: Stream, stiffness: float) -> int:
    return stream.define("uniaxialMaterial", "Elastic", float(stiffness))


def _primed(stream: Stream, plastic: int, law: Law) -> int:
    """A first unloading that leaps past zero strain in one step lands on the backbone, and forgets the yielding.

    Only a side as weak as a strut's tension yields that close to zero. A tiny cycle beforehand ends the fault.
    """
    ahead, behind = law.positive.points[0][0], law.negative.points[0][0]
    if min(ahead, behind) > LOPSIDED * max(ahead, behind):
        return plastic
    tiny = 1e-5 * (ahead if ahead < behind else -behind)
    for strain in (2 * tiny, -tiny):
        plastic = stream.define("uniaxialMaterial", "InitStrainMaterial", plastic, strain)
    return plastic


def _flag(stream: Stream, law: Law) -> int:
    """A slider each way, and an elastic curve that makes the total follow the backbone.

    SelfCentering cannot soften, and misses a closing that falls within a step. SMA's flag is exact
    unless a step leaps its whole elastic range, so each SMA is prestrained until that range is
    vast, and only one of its two flags is ever reached.
    """
    parts = law.parts()
    (closing, _), (opening, _) = parts.positive.points
    shift = 100 * law.positive.points[-1][0]
    upper, lower = (parts.stiffness * (shift + d) for d in (opening, closing))
    sma = stream.define("uniaxialMaterial", "SMA", parts.stiffness, FAR * shift, upper, upper, lower, lower)
    sliders = [stream.define("uniaxialMaterial", "InitStrainMaterial", sma, s) for s in (shift, -shift)]
    both = Backbone(((opening, 2 * parts.stiffness * opening), (shift, parts.stiffness * (shift + opening))))
    rest = _elastic(stream, law.positive.minus(both), law)
    return stream.define("uniaxialMaterial", "Parallel", *sliders, rest)


def _elastic(stream: Stream, curve: Backbone, law: Law) -> int:
    points = _points(curve, law.stiffness)
    strains, stresses = zip(*((-d, -f) for d, f in reversed(points)), *points, strict=True)
    return stream.define("uniaxialMaterial", "ElasticMultiLinear", 0.0, "-strain", *strains, "-stress", *stresses)


def _rising_twice(curve: Backbone) -> Backbone:
    """HystereticSM ends the process if its second branch falls, so a tiny level one goes before it."""
    if len(curve.points) == 1 or curve.slopes[1] >= 0:
        return curve
    (yielding, strength), (following, _), *_ = curve.points
    return Backbone((curve.points[0], (yielding + 1e-6 * (following - yielding), strength), *curve.points[1:]))


def _points(curve: Backbone, stiffness: float) -> list[tuple[float, float]]:
    """The curve and a plateau after it, since OpenSees would continue a rising last branch."""
    points = [(0.0, 0.0)]
    for displacement, force in (*curve.points, (FAR * curve.points[-1][0], curve.points[-1][1])):
        least = max(FLAT * stiffness * (displacement - points[-1][0]), 1e-12 * abs(force))  # above round-off
        points.append((displacement, points[-1][1] + least if abs(force - points[-1][1]) < least else force))
    return points[1:]
