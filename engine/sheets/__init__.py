"""Edits to a case's sheets, and what follows from them: in a scenario, and in the cells that use a name."""
