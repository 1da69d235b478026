"""The command line. Scripts rely on it, so it only grows.

A command's module is imported only when it runs: `--help` and the window can spare the engine's second of loading.
"""
