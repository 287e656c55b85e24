"""The envelope of the world's largest measured floods, against catchment area (Herschy 2002)."""


def world_envelope(area_km2: float) -> float:
    """In m3/s: 500 A^0.43, or 100 A^0.8 for catchments under about 80 km2, where that is less."""
    return float(min(500 * area_km2**0.43, 100 * area_km2**0.8))
