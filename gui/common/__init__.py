"""Colours, icons, small widgets and background work, for every part of the window."""
