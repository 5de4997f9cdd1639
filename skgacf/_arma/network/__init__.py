"""The shipped classifier: its inputs, its network and its weights."""
