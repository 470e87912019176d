"""Wire protocols. Nothing in this package does I/O."""
