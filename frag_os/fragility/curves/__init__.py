"""This package holds fragility curves as data, with their intervals and the names of their intensity measures."""
