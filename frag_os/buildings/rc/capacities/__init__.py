"""This package holds published rules for the strength and the deformation capacity of RC beams and columns."""
