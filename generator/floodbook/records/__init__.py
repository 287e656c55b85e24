"""From files to a `Record`, and from a data folder to its stations."""
