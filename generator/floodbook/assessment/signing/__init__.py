"""Answers to findings, and reviews: the judgement that people add to a finished result."""
