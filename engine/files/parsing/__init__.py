"""Makes a table of the cells that a layout points to: values, units and names."""
