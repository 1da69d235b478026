"""Edits of a plan's runs, voyages and tank switches, and the pins that hold them."""
