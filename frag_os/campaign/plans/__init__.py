"""Plans say at which intensities each record is run."""
