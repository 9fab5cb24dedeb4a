"""This package models single-storey steel buildings, with portal frames across and concentric braces along."""

from frag_os.buildings.steel.builder import SteelFile

__all__ = ["SteelFile"]
