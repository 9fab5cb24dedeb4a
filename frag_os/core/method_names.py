"""This module gives the names of the methods of analysis."""

#: The field's abbreviations of multiple-stripe analysis and of Few Stripe Analysis, and the names that results carry.
ABBREVIATIONS = {"msa": "stripes", "fsa": "few-stripes"}


def method_named(name: str) -> str:
    """Return the name that results carry, for a method that may be given by its abbreviation."""
    return ABBREVIATIONS.get(name, name)
