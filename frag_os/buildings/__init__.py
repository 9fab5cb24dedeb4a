"""This package turns a building's description into its structure and limit states."""

from frag_os.buildings.building import Building
from frag_os.buildings.files import load_building, make_building, shipped_model
from frag_os.buildings.oscillator import oscillator_file

__all__ = ["Building", "load_building", "make_building", "oscillator_file", "shipped_model"]
