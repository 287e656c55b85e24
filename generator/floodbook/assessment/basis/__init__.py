"""What a station's curve is fitted to: its record, or a published study."""
