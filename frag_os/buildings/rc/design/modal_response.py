"""The designer's model is analysed by its response spectrum (NTC 7.3.3.1 and 7.3.5)."""

from typing import NamedTuple

import numpy as np

from frag_os.buildings.rc.design.elastic_frame import DAMPING, ElasticFrame
from frag_os.buildings.rc.layout import MemberLayout
from frag_os.core.units import Array, G
from frag_os.motions.hazard.code_spectra import CodeSpectrum

ECCENTRICITY = 0.05  # of a floor's side across the shaking
OTHER_DIRECTION = 0.3


class SpectrumResponse(NamedTuple):
    """These are the peaks, without sign, under shaking along one direction."""

    period: float  # of the mode that moves most mass
    forces: Array  # [member, 6], with the accidental torsion
    drifts: Array  # [column, x or y], with it too
    storey_shears: Array
    storey_drifts: Array  # the mean of the columns', without it


def cqc(responses: Array, periods: Array) -> Array:
    """Combine responses [..., mode] by the complete quadratic combination (Der Kiureghian 1981)."""
    r = periods[:, None] / periods
    correlation = 8 * DAMPING**2 * r**1.5 / ((1 + r) * ((1 - r) ** 2 + 4 * DAMPING**2 * r))
    return np.sqrt(np.maximum((responses @ correlation * responses).sum(axis=-1), 0.0))


def spectrum_response(frame: ElasticFrame, layout: MemberLayout, spectrum: CodeSpectrum, axis: int) -> SpectrumResponse:
    """Combine every mode under shaking along one axis, and add the accidental torsion.

    The eccentricity is a set of static torques (EN 1998-1, 4.3.3.3.3), from floor forces that go with mass times height
    and add up to the modal base shear.
    """
    masses, periods = frame.masses[axis::3], frame.periods
    participation = masses @ frame.shapes[axis::3]
    modal = frame.masses[:, None] * frame.shapes * participation * spectrum(periods) * G
    shears = cqc(np.cumsum(modal[axis::3][::-1], axis=0)[::-1], periods)
    levels = np.array([joint.level for joint in layout.columns])
    across = np.array([layout.position(joint)[1 - axis] for joint in layout.columns])
    storeys = [levels == level for level in range(1, layout.storeys + 1)]
    pattern, torques = masses * layout.lines[2][1:], np.zeros((len(frame.masses), 1))
    torques[2::3, 0] = (
        ECCENTRICITY * shears[0] * pattern / pattern.sum() * [np.ptp(across[in_storey]) for in_storey in storeys]
    )
    forces, drifts = frame.under_floor_forces(modal)
    twisting_forces, twisting_drifts = frame.under_floor_forces(torques)
    return SpectrumResponse(
        float(periods[np.argmax(np.abs(participation))]),
        cqc(forces, periods) + np.abs(twisting_forces[..., 0]),
        cqc(drifts, periods) + np.abs(twisting_drifts[..., 0]),
        shears,
        cqc(np.array([drifts[in_storey, axis].mean(axis=0) for in_storey in storeys]), periods),
    )


def both_directions(along_x: Array, along_y: Array) -> Array:
    """Combine the whole of either direction's peaks with 30% of the other's, whichever is worse."""
    return np.maximum(along_x + OTHER_DIRECTION * along_y, OTHER_DIRECTION * along_x + along_y)
