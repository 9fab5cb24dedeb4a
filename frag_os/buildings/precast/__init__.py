"""This package models single-storey precast buildings, whose cantilever columns are dowelled to a rigid roof."""

from frag_os.buildings.precast.builder import PrecastFile

__all__ = ["PrecastFile"]
