"""What other gauges say of a station: who they are, found before any analysis, and what they change."""
