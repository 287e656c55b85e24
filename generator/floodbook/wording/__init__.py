"""The templates, and how numbers and names are written in them."""
