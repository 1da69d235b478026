"""Editors for the sheets of a case."""
