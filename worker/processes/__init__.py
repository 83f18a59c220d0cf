"""Starts, watches and stops the processes of a worker and of the embedded broker."""
