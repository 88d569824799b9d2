"""Benchmarks of the whole system, through the real `orch` command."""
