"""Solves in a child process, so that Stop is immediate and a crash in a solver takes nothing with it."""
