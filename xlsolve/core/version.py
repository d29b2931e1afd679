"""The version, which the package and its wheel both state."""

__version__ = "0.2.0"
