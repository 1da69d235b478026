"""Charts and tables of figures. They know nothing of the document."""
