"""The lean network: the flows of a case, reduced to what voyages and campaigns can change."""
