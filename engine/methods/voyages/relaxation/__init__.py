"""A bound from the lean network."""
