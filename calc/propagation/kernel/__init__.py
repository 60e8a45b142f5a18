"""The compiled path code. It allocates nothing and holds no lock, so threads run it side by side.

`records` lays out the data. `cells` finds the edges near a path; `geometry`, `bounds` and `crossings` pick the two
that govern. For paths that lie apart, `rays` does that, with `strides`, `slabs` and `vectors`. `decks`, `diffraction`,
`gates` and `ground` turn edges into factors; `paths` joins these for a batch of paths.
`polylines` integrates along a line: exactly with `shadows`, `lines` and `intervals`, and by sampling with `distant`,
`shielding` and `estimates`. `entry` is what Python calls.
"""
