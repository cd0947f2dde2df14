"""Schematics, plots and the report."""
