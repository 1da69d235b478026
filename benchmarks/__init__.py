"""Scripts that measure Tankline. Run them from the repository's folder, as `python -m benchmarks.NAME`."""
