"""Unreinforced masonry buildings are modelled as equivalent frames."""

from frag_os.buildings.masonry.builder import MasonryFile

__all__ = ["MasonryFile"]
