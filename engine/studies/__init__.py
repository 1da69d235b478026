"""Many solves side by side: comparisons, sensitivity, business cases, hedges and the curve of service."""
