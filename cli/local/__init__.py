"""The broker, worker and API that a command starts on this machine."""
