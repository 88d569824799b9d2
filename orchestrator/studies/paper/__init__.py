"""`orch paper`: an experiment as the numerical section of a paper. docs/paper.md describes the folder."""
