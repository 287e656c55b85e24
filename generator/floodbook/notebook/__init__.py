"""Peaks and settings from Python objects, and results as summaries, DataFrames and Matplotlib plots."""
