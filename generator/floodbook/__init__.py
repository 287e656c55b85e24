"""Floodbook turns river gauge records into a website of flood-risk reports."""
