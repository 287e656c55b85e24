"""Fitting distributions to samples, and testing the fits."""
