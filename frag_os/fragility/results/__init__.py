"""A model's analyses together with their curves, and the ways to compare, correct and pool such results."""
