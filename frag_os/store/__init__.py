"""The result store is one SQLite file that holds every analysis and every result of a folder."""
