"""This package fits curves to the tables of results that other programs have written."""
