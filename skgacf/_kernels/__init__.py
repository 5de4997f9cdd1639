"""Compiled code. Kernels know arrays only, and keep the series on the last axis of every table."""
