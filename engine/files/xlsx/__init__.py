"""The inside of .xlsx and .xlsm files, changed in place so that all the rest is kept."""
