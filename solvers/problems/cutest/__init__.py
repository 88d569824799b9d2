"""CUTEst's unconstrained problems (Gould, Orban and Toint, 2015), from S2MPJ's translation to Python.

`catalog` names them and loads nothing. On first use `s2mpj` reads a problem's installed file, `structure`
arranges its sums, and `tracing` and `assembly` write them as a tape for `kernels.tape`.
"""
