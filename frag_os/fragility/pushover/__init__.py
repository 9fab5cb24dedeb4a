"""This package makes estimates from a pushover curve alone: SPO2FRAG and N2."""
