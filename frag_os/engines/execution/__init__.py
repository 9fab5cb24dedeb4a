"""An engine's tasks run in threads, in worker processes or on a cluster."""
