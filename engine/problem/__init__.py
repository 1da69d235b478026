"""A valid case as arrays, and a plan as decisions on it."""
