"""From a station to its `Result`."""
