"""What every layer shares: units, errors, notices, backbones and plain data."""
