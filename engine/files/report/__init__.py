"""The report sheets that are written beside a plan."""
