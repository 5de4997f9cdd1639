"""Timestamps: their grids, and what comes next."""
