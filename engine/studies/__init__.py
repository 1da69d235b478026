"""Many solves side by side: comparisons of scenarios, and sensitivity."""
