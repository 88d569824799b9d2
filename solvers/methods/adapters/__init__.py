"""How outside packages' solvers are driven by a `Run`. Whatever an adapter does is charged to the solver."""
