"""The Windows installer, built on Linux and checked under Wine."""
