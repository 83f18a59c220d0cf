"""Solves many graphs on all cores, with no queue or database.

`solving` is the way in for records, and `function` for the graphs of a program.
"""
