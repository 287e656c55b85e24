"""The overview's map, which needs no tile server."""
