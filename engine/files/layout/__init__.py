"""Where a table stands in a sheet that a person has laid out."""
