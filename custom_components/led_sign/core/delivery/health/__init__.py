"""Whether a sign is there, and what its board tells when it is probed."""
