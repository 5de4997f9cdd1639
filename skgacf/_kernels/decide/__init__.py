"""From tables to a choice."""
