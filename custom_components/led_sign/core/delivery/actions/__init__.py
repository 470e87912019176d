"""Actions: relays, clock, pages, fill and restart. They go in order, and at most once."""
