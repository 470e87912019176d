"""The screen of a simulated DABIT board. It shares no code with the typesetter, which it checks."""
