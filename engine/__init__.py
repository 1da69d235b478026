"""Tankline's planning engine. Programs use `engine.api`; everything else is internal."""

__version__ = "1.1.0"
