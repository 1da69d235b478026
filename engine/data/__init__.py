"""A case as the planner typed it: schema, tables, cell parsing, validation and scenarios."""
