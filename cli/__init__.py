"""The `cyclecut` command and the embedded stack that it starts. Internal: use the command.

Heavy libraries are imported inside the commands that need them, so that the others start at once.
"""
