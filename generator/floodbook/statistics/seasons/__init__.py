"""When in the year floods come, and the annual curve of several seasons or causes."""
