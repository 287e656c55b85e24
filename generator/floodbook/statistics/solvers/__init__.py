"""Root finding and maximisation, for many small problems at once."""
