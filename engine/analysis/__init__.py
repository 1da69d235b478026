"""Reports, explanations and comparisons of checked plans."""
