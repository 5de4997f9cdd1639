"""The most probable model of each series: its summary, its estimates and their names."""
