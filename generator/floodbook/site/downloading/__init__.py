"""`floodbook download`: the only part of Floodbook that fetches records over the network."""
