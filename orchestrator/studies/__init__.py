"""Experiments with a purpose. Each is planned, stored and resumed as any other."""
