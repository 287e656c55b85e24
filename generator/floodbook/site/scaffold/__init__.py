"""What `floodbook init` writes."""
