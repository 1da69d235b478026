"""Tankline's planning engine. Programs use `engine.api`; everything else is internal."""
