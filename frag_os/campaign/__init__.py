"""This package decides which analyses to run, on which cores, and where their results are kept."""
