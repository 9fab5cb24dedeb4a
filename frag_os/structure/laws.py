"""Force-deformation laws. Both engines build a law from the same two parts, acting in parallel."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

from frag_os.core.backbone import Backbone
from frag_os.core.errors import InputError, require_choice
from frag_os.core.plain import Plain
from frag_os.core.public import public

HysteresisKind = Literal["bilinear", "peak-oriented", "pinching", "flag", "rocking"]
MOST_POINTS = 6  # HystereticSM takes seven. The engine adds one, and another if the second branch falls
ROCKING_SHARE = 0.25
ELASTIC_REACH = 100.0  # m
FLAT = 1e-9  # of the elastic slope, as on OpenSees's own plateaus: a slope of 0 cannot be inverted
LEAST_FORCE = 1e-6  # of the peak: at exactly zero OpenSees changes its reloading rule, or gives NaN


@public
@dataclass(frozen=True)
class Hysteresis(Plain, tag="Hysteresis"):
    """How a law unloads and reloads. No kind decays with the number of cycles.

    `pinch` places the kink of a pinched reloading branch, as shares of the way and of the force
    (OpenSees's pinchX and pinchY). `flag_height` is the flag's depth as a share of the yield force.
    With `unloading`, a side unloads at the initial stiffness times its greatest ductility to the power
    of minus this; ductility counts from the backbone's first point. Rocking is nonlinear elastic but for
    a peak-oriented share, so its loops are thin and all but close at the origin.
    """

    kind: HysteresisKind = "peak-oriented"
    pinch: tuple[float, float] = (0.75, 0.4)
    flag_height: float = 0.5
    unloading: float | None = None

    def __post_init__(self) -> None:
        require_choice("hysteresis", self.kind, get_args(HysteresisKind))
        if not all(0 < share < 1 for share in (*self.pinch, self.flag_height)):
            raise InputError("pinch and flag_height are shares. Give values between 0 and 1.")
        object.__setattr__(self, "unloading", self.unloading or None)
        if self.unloading and not (0 < self.unloading < 1 and self.kind in ("peak-oriented", "pinching")):
            raise InputError("unloading is for peak-oriented and pinching hysteresis. Give it between 0 and 1.")

    @property
    def kink(self) -> tuple[float, float]:
        """The pinching that gives this kind's reloading; (0, 1) reloads elastically to full strength."""
        return {"pinching": self.pinch, "bilinear": (0.0, 1.0)}.get(self.kind, (1.0, 1.0))


class Parts(NamedTuple):
    """A law as a nonlinear elastic spring (symmetric, if any) beside a dissipating one."""

    elastic: Backbone | None
    positive: Backbone
    negative: Backbone
    stiffness: float  # at which the dissipating spring unloads


@dataclass(frozen=True)
class Law(Plain, tag="Law"):
    """A backbone each way, both given as positive numbers with one initial stiffness."""

    positive: Backbone
    negative: Backbone
    hysteresis: Hysteresis

    def __post_init__(self) -> None:
        for side in ("positive", "negative"):
            object.__setattr__(self, side, _checked(getattr(self, side)))
        if abs(self.negative.stiffness / self.positive.stiffness - 1) > 1e-9:
            raise InputError("a law's two backbones start with different slopes. Give them the same one.")
        if self.hysteresis.kind in ("bilinear", "flag", "rocking") and self.positive != self.negative:
            raise InputError(f"{self.hysteresis.kind} hysteresis needs the same backbone both ways.")

    @classmethod
    def symmetric(cls, backbone: Backbone, hysteresis: Hysteresis) -> "Law":
        return cls(backbone, backbone, hysteresis)

    @classmethod
    def elastic(cls, stiffness: float) -> "Law":
        return cls.symmetric(Backbone(((ELASTIC_REACH, stiffness * ELASTIC_REACH),)), Hysteresis())

    @property
    def stiffness(self) -> float:
        return self.positive.stiffness

    def scaled(self, displacement: float = 1.0, force: float = 1.0) -> "Law":
        positive, negative = (side.scaled(displacement, force) for side in (self.positive, self.negative))
        return replace(self, positive=positive, negative=negative)

    def mirrored(self) -> "Law":
        return replace(self, positive=self.negative, negative=self.positive)

    def parts(self) -> Parts:
        backbone, kind = self.positive, self.hysteresis.kind
        hardening = max(float(backbone.slopes[1]), 0.0) if len(backbone.points) > 1 else 0.0
        stiffness = self.stiffness - hardening
        if kind == "flag":
            # A slider that opens before yield and is pulled shut again by the elastic part.
            yielding, height = backbone.points[0][0], self.hysteresis.flag_height
            slider = Backbone((((1 - height) * yielding, 0.0), (yielding, stiffness * height * yielding)))
            return Parts(backbone.minus(slider), slider, slider, stiffness)
        if kind == "rocking":
            plastic = backbone.scaled(force=ROCKING_SHARE)
            return Parts(backbone.scaled(force=1 - ROCKING_SHARE), plastic, plastic, plastic.stiffness)
        if kind == "bilinear" and hardening > 0:
            # Hardening is kinematic. Past the cap both parts lose strength in proportion.
            cap, strength = backbone.points[1]
            elastic = Backbone(backbone.points[1:]).scaled(force=hardening * cap / strength)
            plastic = backbone.minus(elastic)
            return Parts(elastic, plastic, plastic, stiffness)
        return Parts(None, self.positive, self.negative, self.stiffness)


def _checked(backbone: Backbone) -> Backbone:
    forces = backbone.forces[1:]
    if len(forces) > (most := MOST_POINTS - int((backbone.slopes[1:2] < 0).any())):
        raise InputError(f"the backbone has {len(forces)} points. Reduce it to {most} or fewer.")
    if forces[0] <= 0 or forces.min() < 0:
        raise InputError(f"the backbone has a force of {forces.min():g}. Give forces as positive numbers.")
    if (backbone.slopes[1:] >= backbone.stiffness).any():
        raise InputError(
            "a later branch of the backbone is as steep as the first, or steeper. "
            "Make the first point the end of the elastic branch."
        )
    return Backbone(tuple((d, max(f, LEAST_FORCE * float(forces.max()))) for d, f in backbone.points))
