"""Fragility curves as data, with their intervals and the names of their intensity measures."""
