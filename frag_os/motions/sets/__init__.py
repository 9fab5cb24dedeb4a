"""This package loads sets of records from folders, archives and manifests."""
