"""Sets of records, and the folders, archives and manifests from which they are loaded."""
