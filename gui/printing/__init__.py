"""Pages, charts and tables on paper: whole, whatever part of them is in sight."""
