"""The command line. Scripts rely on it, so it only grows."""
