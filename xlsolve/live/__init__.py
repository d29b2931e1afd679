"""Equilibrium conditions as spreadsheet formulas, each built together with the value that it will have."""
