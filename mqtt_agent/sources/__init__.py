"""Values from topics, counters and URLs. Each is held once, and the signs read it from here."""
