"""CUTEst's unconstrained problems (Gould, Orban and Toint, 2015), from S2MPJ's translation to Python.

`collection` names them and loads nothing. On first use `s2mpj` reads a problem's `installed` file, or
`supplement` defines it. `structure` arranges its sums, `tracing` and `assembly` write them as a tape for
`kernels.tape`, and `taped` keeps that on disk.
"""
