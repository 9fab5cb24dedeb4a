"""A site's hazard is described by its curves, its code spectra and its target spectra."""
