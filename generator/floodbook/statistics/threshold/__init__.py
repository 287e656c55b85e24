"""Peaks over a threshold: independent floods, their rate, and the distribution of their excesses."""
