"""The cost of a schedule's flows: a Lagrangian estimate, and the LPs that confirm it."""
