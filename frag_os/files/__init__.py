"""This package reads users' text files and tables, and holds the one rule for writing."""
