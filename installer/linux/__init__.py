"""The self-contained Linux bundle."""
