"""Solve economic equilibrium models straight from an Excel workbook."""

__version__ = "0.1.0"
