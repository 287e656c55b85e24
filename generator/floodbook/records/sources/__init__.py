"""Where rows come from: files in any encoding, and pandas objects."""
