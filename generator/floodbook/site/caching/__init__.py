"""What a build keeps for the next one, and the hashes that say when it still holds."""
