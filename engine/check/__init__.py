"""Replays a plan against its case. Shares no constraint code with the model."""
