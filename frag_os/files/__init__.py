"""Users' files: reading text and tables, and the one rule for writing."""
