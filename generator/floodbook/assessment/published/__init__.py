"""A published study, and its figures beside ours."""
