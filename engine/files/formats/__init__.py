"""Each kind of file as plain grids of cells."""
