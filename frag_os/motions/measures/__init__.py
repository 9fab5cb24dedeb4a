"""This package holds intensity measures, and the response spectra from which most of them follow."""
