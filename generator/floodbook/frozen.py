"""The base of records and results."""

from pydantic import BaseModel, ConfigDict


class Frozen(BaseModel):
    """Immutable, serialisable as strict JSON, and readable by a release that knows fewer keys."""

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, serialize_by_alias=True, validate_by_name=True, defer_build=True
    )
