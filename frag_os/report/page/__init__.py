"""This package makes the HTML report: it fills the sections' templates, and writes the files."""
