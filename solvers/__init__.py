"""Numerics: the CG loop, methods, line searches and test functions."""
