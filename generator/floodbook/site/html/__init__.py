"""Markdown to HTML: page by page through the cache, or by a full MkDocs build where that is not safe."""
