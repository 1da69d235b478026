"""What reactors, tanks, vessels and berths do over time, for the Gantt charts and the reports."""
