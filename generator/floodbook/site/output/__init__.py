"""Writing the pages and their HTML without harming the user's files or the live site."""
