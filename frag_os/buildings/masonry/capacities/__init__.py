"""This package holds published rules for the strength and the drift capacity of masonry piers and spandrels."""
