"""Builds and checks the Windows installer and the Linux bundle: `python -m installer --help`."""
