"""The shipped classifier: its inputs, its network, its weights, and the script that rebuilds them."""
