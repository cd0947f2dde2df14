"""Sweeps, transients and state-space models."""
