"""Proofs that no smaller network would be accepted."""
