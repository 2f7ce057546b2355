"""What a run needs of the operating system: signals, worker processes and safe files."""
