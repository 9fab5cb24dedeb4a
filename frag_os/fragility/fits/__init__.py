"""This package holds the statistical fits that turn demands or counts of failures into curves."""
