"""The technical part of a result: the sample, the single fits and the history."""
