"""This package finds what follows from curves: annual rates, losses, and the curves of a class of buildings."""
