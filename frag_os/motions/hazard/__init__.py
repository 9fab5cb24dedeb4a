"""A site's hazard: its curves, its code spectra and its target spectra."""
