"""Where stations are built: in this process, in workers or on a cluster."""
