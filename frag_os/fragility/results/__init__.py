"""This package holds a model's analyses with their curves, and compares, corrects and pools such results."""
