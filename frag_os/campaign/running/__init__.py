"""This package runs analyses on the cores that are at hand, and keeps their responses in the store."""
