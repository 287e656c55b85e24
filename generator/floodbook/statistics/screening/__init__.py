"""Tests of a series for trends, steps and values out of line."""
