"""The checks that raise findings."""
