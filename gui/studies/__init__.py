"""Scenarios, sensitivity, investments and the pack for management."""
