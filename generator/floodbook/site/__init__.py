"""From a project's folder to its website: the cache, the workers, MkDocs and the files on disk."""
