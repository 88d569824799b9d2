"""`orch paper`: an experiment as the numerical section of a paper. docs/writing.md describes the folder."""
