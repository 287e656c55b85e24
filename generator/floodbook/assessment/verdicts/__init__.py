"""What the adopted curve says of capacities and known floods, and what could change that."""
