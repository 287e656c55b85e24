"""Other layouts of the agencies, with invented values."""

import json

import pytest

RDB_HEAD = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
WATER_DATA = "x,y,monitoring_location_id,parameter_code,time,value,unit_of_measure,water_year,qualifier\n"
DATA_ONLINE = (
    "#Station Long Name,Creek at Ford\n#Station Number,410001\n#Parameter Type Name,Water Course {}\n"
    "#Unit Name,{}\n#Timestamp,Value,Quality Code,Interpolation Type\n"
    "1990-01-01T00:00:00.000+10:00,5,10,603\n1990-01-02T00:00:00.000+10:00,9,10,603\n"
    "1990-01-03T00:00:00.000+10:00,,-1,603\n1990-01-04T00:00:00.000+10:00,2,10,603\n"
    "1990-01-05T00:00:00.000+10:00,2,10,603\n"
)


def features(rows):
    return json.dumps({"features": [{"properties": row} for row in rows]})


LAYOUTS = {
    "USGS peaks, two sites": (
        RDB_HEAD + "USGS\t01000001\t1989-10-01\t9\t3\nUSGS\t01000002\t1990-00-00\t4\t4,Bm\n",
        {"01000001": [(1990, 9, "dam_break")], "01000002": [(1990, 4, "less_than")]},
    ),
    "USGS instantaneous, a heading for each site": (
        "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00065\t1_00065_cd\t2_00060\t2_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n"
        "USGS\t01000001\t1989-10-01 00:00\tEST\t77\tA\t5\tA\n"
        "USGS\t01000001\t1989-10-01 00:15\tEST\t78\tA\t9\tA:e\n#\n"
        "agency_cd\tsite_no\tdatetime\t3_00060_00003\t3_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
        "USGS\t01000002\t1990-09-29\tIce\tP\nUSGS\t01000002\t1990-09-30\t4\tA\n",
        {"01000001": [(1990, 9, "estimated")], "01000002": [(1990, 4, "daily_mean")]},
    ),
    "Water Data API CSV": (
        WATER_DATA + "-80,30,USGS-01000001,00060,1889-01-01,9,ft^3/s,1889,\"['HISTORIC', 'MONTHUNKNOWN']\"\n"
        "-80,30,USGS-01000001,00065,1990-03-01,77,ft,1990,\n-80,30,USGS-01000001,00060,1989-11-01,4,ft^3/s,1990,\n",
        {"01000001": [(1889, 9, "historic"), (1990, 4)]},
    ),
    "NRFA with times": (
        "[STATION NUMBER]\n2001\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[END]\n[AM Rejected]\n"
        "1991,1992\n[END]\n"
        "[AM Values]\n1990-10-01 03:15:00Z,9.123,1.0\n1990-10-01 09:00:00Z,4.000,1.0\n"
        "1993-01-05 10:00:00Z,7.000,1.0\n[END]\n",
        {"2001": [(1989, 9.123), (1990, 4)]},
    ),
    "WSC instantaneous extremes": (
        "Annual Maximum and Minimum Instantaneous Discharge (m3/s) (PARAM = 1)\n"
        " ID,PARAM,Year,TIMEZONE,HH:MM,MM--DD,MAX,SYM,HH:MM,MM--DD,MIN,SYM\n"
        "05AA001,1,1990,MST,10:00,06--14,9,E,,01--02,1,B\n05AA001,2,1990,MST,10:00,06--14,77,,,,,\n05AA001,1,1991,,,,,,,,1,\n",
        {"05AA001": [(1990, 9, "estimated")]},
    ),
    "NRFA with its rejected ranges on one line": (
        "[STATION NUMBER]\n2001\n[END]\n[AM Rejected]\n1990,1990,1992,1992\n[END]\n[AM Values]\n"
        "20 Nov 1990, 7, 1\n20 Nov 1991, 9, 1\n20 Nov 1992, 7, 1\n[END]\n",
        {"2001": [(1991, 9)]},
    ),
    "WSC extremes in rows": (
        " ID,Date,Timezone/Fuseau horaire,Parameter/Paramètre,Type,Value/Valeur,Symbol/Symbole\n"
        "05AA001,1990-06-14 10:00,MST,discharge/débit,maximum,9,\n"
        "05AA001,1991-01-14 10:00,MST,discharge/débit,minimum,1,\n",
        {"05AA001": [(1990, 9)]},
    ),
    "WSC through tidyhydat": (
        "STATION_NUMBER,Date,Parameter,Value,Symbol\n05AA001,1990-06-14,Flow,9,NA\n"
        "05AA001,1990-06-14,Level,77,NA\n",
        {"05AA001": [(1990, 9, "daily_mean")]},
    ),
    "GRDC without its times": (
        "# GRDC-No.: 1000001\nYYYY-MM-DD;Value\n1990-01-01;9.000\n",
        {"1000001": [(1990, 9, "daily_mean")]},
    ),
    "WSC daily extremes": (
        " ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM\n05AA001,1,1990,06--14,9,,01--02,1,B\n",
        {"05AA001": [(1990, 9, "daily_mean")]},
    ),
    "WSC daily with levels": (
        " ID,PARAM,Date,Value,SYM\n05AA001,1,1990/06/14,9,\n05AA001,2,1990/06/14,77,\n",
        {"05AA001": [(1990, 9, "daily_mean")]},
    ),
    "WSC day of the year": (
        " ID,PARAM,YEAR,DD,Value,SYM\n05AA001,1,1992,366,9,\n05AA001,1,1993,1,4,\n",
        {"05AA001": [(1992, 9, "daily_mean"), (1993, 4, "daily_mean")]},
    ),
    "WSC months across": (
        " ID,PARAM,TYPE,YEAR,DD,Jan,SYM,Feb,SYM\n05AA001,1,4,1990,28,4,,9,\n05AA001,1,4,1990,30,5,,,\n",
        {"05AA001": [(1990, 9, "daily_mean")]},
    ),
    "Wateroffice real time": (
        " ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole\n05AA001,1990-06-14T00:00:00Z,47,9,\n"
        "05AA001,1990-06-14T00:05:00Z,47,8,\n05AA001,1990-06-14T00:05:00Z,46,77,\n",
        {"05AA001": [(1990, 9)]},
    ),
    "ECCC datamart": (
        " ID,Date,Water Level / Niveau d'eau (m),Grade,Symbol / Symbole,QA/QC,"
        "Discharge / Débit (cms),Grade,Symbol / Symbole,QA/QC\n"
        + "".join(f"05AA001,1990-06-14T0{hour}:00:00-07:00,77,,,1,{hour},,,1\n" for hour in range(10)),
        {"05AA001": [(1990, 9)]},
    ),
    "ECCC daily means": (
        "x,y,IDENTIFIER,STATION_NAME,STATION_NUMBER,DATE,LEVEL,DISCHARGE,DISCHARGE_SYMBOL_EN\n"
        "-114,49,a,CREEK,05AA001,1990-06-14,77,9,\n",
        {"05AA001": [(1990, 9, "daily_mean")]},
    ),
    "ECCC annual peaks": (
        features(
            {"STATION_NUMBER": "05AA001", "DATE": "1990-06-14T02:00"}
            | {"DATA_TYPE_EN": kind, "PEAK_CODE_EN": end, "PEAK": peak}
            for kind, end, peak in [
                ("Discharge", "Maximum", 9.125), ("Discharge", "Minimum", 1), ("Water Level", "Maximum", 77),
            ]
        ),
        {"05AA001": [(1990, 9.125)]},
    ),
    "GRDC corrected and flagged values": (
        "# GRDC-No.: 1000001\n# DATA\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
        "1990-01-01;--:--; 77.000; 9.000; 1\n1990-01-02;--:--; 88.000; -999.000; 99\n"
        "1990-01-03;--:--; 4.000; -999.000; -999\n",
        {"1000001": [(1990, 9, "daily_mean")]},
    ),
    "BoM Water Data Online": (
        DATA_ONLINE.format("Discharge", "cubic meter per second"),
        {"410001": [(1990, 9, "daily_mean")]},
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(read, name):
    text, expected = LAYOUTS[name]
    records = read(text, min_coverage=0)
    assert {
        each.id: [(peak.year, peak.value, *peak.flags) for peak in each.peaks] for each in records
    } == expected
    assert records[0].unit == ("cfs" if name.startswith(("USGS", "Water Data")) else "m3/s")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DATA_ONLINE.format("Level", "metre"), "Water Course Discharge"),
        (
            "# GRDC-No.: 1\n# Data Set Content: MEAN MONTHLY DISCHARGE (MQ)\n1990-01-01;--:--;5;5;0",
            "daily discharge",
        ),
        (" ID,PARAM,TYPE,YEAR,Jan,Feb,Mar,Mean\n05AA001,1,1,1990,5,6,7,6", "monthly means"),
        ('{"features": [], "links": [{"rel": "next"}]}', "one page"),
        ('{"features": [{"properties": {', "not valid JSON"),
        ("agency_cd\tsite_no\tdatetime\t1_00065_00003\nUSGS\t01000001\t1990-01-01\t5", "water levels"),
        ("agency_cd\tsite_no\tdatetime\t1_00060\t2_00060\nUSGS\t01000001\t1990-01-01\t5\t6", "--column"),
        ("301000001       19900101    500\n301000001       1991 25600", "line 2"),
    ],
)
def test_files_without_usable_peaks_are_refused(refusal, text, message):
    assert message in refusal(text)


def test_the_first_edition_of_the_bom_reference_stations(read):
    head = '#,"Hydrologic Reference Stations"\n#,"Creek at Ford (410001)"\nDate,Q,QCode\n'
    (record,) = read(head + "1990-01-01,9,300\n1990-01-02,4,10\n", min_coverage=0)
    assert (record.id, record.name, record.unit) == ("410001", "Creek at Ford", "ML/day")
    assert record.peaks[0].flags == ("estimated", "daily_mean")
