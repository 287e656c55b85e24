"""What several gauges say together: Hosking and Wallis's statistics, a prior, and a site with no gauge."""
