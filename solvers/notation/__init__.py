"""The one notation that methods, stopping rules, starts and typed functions are written in.

`spans` keeps each piece of text with its place, so that an error can mark it. `tokens` knows the spellings,
`parser` the grammar, and `printing` the one spelling of a label. What a tree means is up to its reader.
"""
