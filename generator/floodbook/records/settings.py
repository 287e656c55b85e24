"""The keys of `station.toml`. Discharges are in the record's unit unless their table names its own."""

from typing import Annotated, Literal, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Bound = Annotated[float, Field(ge=0, allow_inf_nan=True)]
# Palaeofloods reach back through the Holocene.
Year = Annotated[int, Field(ge=-20_000, le=2100)]
ReturnPeriod = Annotated[float, Field(gt=1, le=100_000)]


class Table(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        ser_json_inf_nan="strings",
        defer_build=True,
        coerce_numbers_to_str=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_booleans(cls, value: object, info: ValidationInfo) -> object:
        """Python would take true for 1."""
        annotation = cls.model_fields[info.field_name or ""].annotation
        items = value if isinstance(value, list | tuple) else [value]
        if isinstance(value, dict) and get_origin(annotation) is dict:
            items = list(value.values())
        if annotation is not bool and any(isinstance(item, bool) for item in items):
            raise ValueError("cannot be true or false")
        return value


class Sourced(Table):
    """Discharges from outside the record. `second_hand` marks those not seen in their original source."""

    unit: str | None = None
    source: str | None = None
    second_hand: bool = False


class RecordSettings(Table):
    """How to read the data file. Most keys are also flags of `read` and `analyse`."""

    file: str | None = None
    unit: str | None = None
    column: str | None = None
    sheet: str | None = None
    year_start_month: Annotated[int, Field(ge=1, le=12)] | None = None
    historic_years: tuple[int, ...] = ()
    year_named_by: Literal["start", "end"] | None = None
    year_column: str | None = None
    station_column: str | None = None
    wide: bool = False
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    missing_values: tuple[str, ...] = ()
    duplicates: Literal["refuse", "largest"] = "refuse"
    min_coverage: Annotated[float, Field(ge=0, le=1)] = 0.8
    simulated: bool = False
    calendar: Literal["standard", "360_day"] = "standard"
    cause_column: str | None = None
    covariate_column: str | None = None


NO_SETTINGS = RecordSettings()


def overlaid(base: RecordSettings, stated: RecordSettings) -> RecordSettings:
    """`base` with the keys that `stated` sets."""
    return base.model_copy(update=stated.model_dump(exclude_unset=True, exclude_none=True))


class Standard(Table):
    return_period: ReturnPeriod = 100
    design_life: Annotated[int, Field(ge=1, le=1000)] = 50
    source: str | None = None


class Analysis(Table):
    """`adopt` is "pool", "ema", or a distribution to be fitted alone by L-moments."""

    return_periods: Annotated[tuple[ReturnPeriod, ...], Field(min_length=1, max_length=30)] = (
        2, 5, 10, 20, 25, 50, 100, 200, 500, 1000,
    )  # fmt: skip
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.9
    plotting_position: Literal["weibull", "gringorten", "cunnane"] = "cunnane"
    adopt: str | None = None


class Capacity(Sourced):
    label: str = "Design capacity"
    value: Positive


class Interval(Sourced):
    year: Year
    lower: NotNegative
    upper: Bound = float("inf")


class Threshold(Sourced):
    start: Year
    end: Year
    lower: Bound
    upper: Bound = float("inf")


class Bulletin17c(Table):
    """`regional_skew_only` uses that skew unweighted; so does an error of zero, as if it were exact."""

    regional_skew: float | None = None
    regional_skew_mse: NotNegative | None = None
    regional_skew_only: bool = False
    low_outlier_threshold: NotNegative | None = None


class Exclusion(Table):
    year: Year
    reason: Annotated[str, Field(min_length=1)]


class DocumentedFlood(Sourced):
    year: Year
    value: Positive


class FloodClasses(Sourced):
    """`starts` maps each class's name to the discharge at which it begins."""

    starts: dict[str, Positive]


class Scenario(Table):
    label: str | None = None
    change_percent: Annotated[float, Field(gt=-100, le=1000)]


class PublishedStatistics(Table):
    """As printed. The logarithms are to base 10."""

    n: Annotated[int, Field(ge=1, le=2000)] | None = None
    mean: Positive | None = None
    median: Positive | None = None
    minimum: NotNegative | None = None
    maximum: Positive | None = None
    sd: Positive | None = None
    skew: float | None = None
    kurtosis: float | None = None
    log_mean: float | None = None
    log_sd: Positive | None = None
    log_skew: float | None = None
    log_kurtosis: float | None = None


class PublishedFit(Table):
    """A fit as printed. With `standardised`, the parameters describe peaks divided by their mean."""

    distribution: str
    method: Literal["lmom", "pwm", "mom", "mom_finite", "mle"]
    form: Literal["frequency_factor", "analytical"] | None = None
    parameters: dict[str, float] = {}
    standardised: bool = False
    return_periods: tuple[ReturnPeriod, ...] = ()
    quantiles: tuple[Positive, ...] = ()
    note: str | None = None


class Published(Table):
    citation: str
    unit: str | None = None
    first_year: int | None = None
    last_year: int | None = None
    sd_divisor: Literal["n-1", "n"] = "n-1"
    note: str | None = None
    statistics: PublishedStatistics = PublishedStatistics()
    fits: tuple[PublishedFit, ...] = ()


class StationSettings(Table):
    name: str | None = None
    river: str | None = None
    country: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    source: str | None = None
    record: RecordSettings = RecordSettings()
    standard: Standard = Standard()
    analysis: Analysis = Analysis()
    capacities: tuple[Capacity, ...] = ()
    intervals: tuple[Interval, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    bulletin17c: Bulletin17c | None = None
    excluded: tuple[Exclusion, ...] = ()
    documented_floods: tuple[DocumentedFlood, ...] = ()
    flood_classes: FloodClasses | None = None
    scenarios: tuple[Scenario, ...] = ()
    published: Published | None = None


class ProjectSettings(Table):
    """The keys of `floodbook.toml`: defaults for every station."""

    country: str | None = None
    source: str | None = None
    record: RecordSettings = RecordSettings()
    standard: Standard = Standard()
    analysis: Analysis = Analysis()
