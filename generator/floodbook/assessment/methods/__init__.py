"""The methods that a station can adopt."""
