"""The Gantt charts, and changing the schedule on them."""
