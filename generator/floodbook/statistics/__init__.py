"""Fits and tests on arrays, with samples on the last axis. No files, units, stations or wording."""
