"""The package version, which every result record carries."""

__version__ = "0.1.0"
