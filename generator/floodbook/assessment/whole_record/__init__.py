"""Methods that use more than the annual peaks: their dates and causes, daily flows, or a covariate."""
