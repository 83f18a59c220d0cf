"""Jobs and their chunks, from the submit to the last commit. docs/queue.md tells the story."""
