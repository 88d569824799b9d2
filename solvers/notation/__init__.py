"""The one notation that methods, stopping rules, starts and typed functions are written in."""
