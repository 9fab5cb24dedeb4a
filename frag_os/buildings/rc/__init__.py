"""This package models reinforced-concrete frames on an orthogonal grid, bare or infilled."""

from frag_os.buildings.rc.builder import RcFile

__all__ = ["RcFile"]
