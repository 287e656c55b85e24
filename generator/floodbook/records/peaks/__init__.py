"""From a gauge's rows to one peak a year."""
