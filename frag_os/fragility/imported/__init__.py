"""Curves from the tables of results that other programs have written."""
