"""The compiled path code. It allocates nothing and holds no lock, so threads run it side by side.

`records` lays out the data. `cells` finds the edges near a path; `geometry`, `bounds` and `crossings` pick the two
that govern, as `rays` does for paths that lie apart; `diffraction`, `gates` and `ground` turn them into factors;
`paths` joins these for a batch of paths.
`shadows`, `lines`, `distant` and `polylines` integrate along a line, and `entry` is what Python calls.
"""
