"""A game's or a rule's arithmetic, written down step by step so that it can be compiled.

The user's method is called with `Symbols` in place of arrays. Each numpy operation on them adds steps to a `Tape`, and
the finished tape is a `Formula`.
"""
