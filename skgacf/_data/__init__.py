"""The edge: whatever users hold becomes a ``Panel`` here, and is checked once."""
