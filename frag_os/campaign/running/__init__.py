"""Running analyses on the cores that are at hand, and keeping their responses in the store."""
