"""What the benchmarks share: a process for each measurement, and their Markdown."""
