"""This package holds what every layer shares: units, errors, notices, backbones and plain data."""
