"""Ways to find plans and bounds. Each is a function of a Search and a Budget."""
