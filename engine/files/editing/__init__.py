"""What has to change in a planner's sheet for it to hold an edited table."""
