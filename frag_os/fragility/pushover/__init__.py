"""Estimates from a pushover curve alone: SPO2FRAG and N2."""
