"""The scheduler's day in the window."""
