"""Opening, saving and recovering the case."""
