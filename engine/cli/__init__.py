"""The command line. Scripts rely on it, so it only grows.

Each command imports the engine when it runs, since that takes most of a second that `--help` and the window can spare.
"""
