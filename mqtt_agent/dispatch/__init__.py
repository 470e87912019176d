"""The agent's signs, and the one way to them that every door takes."""
