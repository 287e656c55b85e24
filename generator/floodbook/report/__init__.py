"""Views of a `Result`: pages, figures, briefs and downloads. Nothing here computes a statistic."""
