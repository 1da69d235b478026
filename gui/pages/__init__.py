"""What the plan's pages share."""
