"""`orch tune`: choosing a method's parameters on some functions, and judging the choice on the others."""
