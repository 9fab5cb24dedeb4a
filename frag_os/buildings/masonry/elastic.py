"""A linear analysis gives each pier its axial force and its shear span."""

import numpy as np

from frag_os.core.units import Array
from frag_os.structure import Structure
from frag_os.structure.linear import DEPTH_MOMENTS, TENSION, LinearModel

ALONG_X, ALONG_Y, GRAVITY = range(3)  # the load cases


def pier_actions(structure: Structure) -> tuple[Array, Array]:
    """Return each member's compression under gravity, and its shear span under a uniform push along its depth.

    The shear span is the larger end moment over the shear.
    """
    loads = np.zeros((len(structure.nodes), 6, 3))
    loads[:, 0, ALONG_X] = structure.masses[:, 0]
    loads[:, 1, ALONG_Y] = structure.masses[:, 1]
    loads[:, 2, GRAVITY] = [-node.weight for node in structure.nodes]
    forces = LinearModel(structure).under_nodal_loads(loads).member_forces

    directions = np.array([member.depth_axis[:2] for member in structure.members])
    end_moments = np.einsum("mec,mc->me", forces[:, DEPTH_MOMENTS, :GRAVITY], directions)  # [member, end]
    lengths = np.array([structure.flexible_length(member) for member in structure.members])
    shear_spans = lengths * np.abs(end_moments).max(axis=1) / np.maximum(np.abs(end_moments.sum(axis=1)), 1e-12)
    return -forces[:, TENSION, GRAVITY], shear_spans
