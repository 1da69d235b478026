"""Importing a table: its columns, what its rows do, and the preview."""
