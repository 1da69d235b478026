"""A plan beside another plan, the published one, or what actually happened."""
