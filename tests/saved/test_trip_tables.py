"""What a table is, and which of its columns say what, in layouts of many operators."""

import random
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from dctaxi.saved import load
from helpers import refusal, report

ZONES = "LocationID,Borough,Zone\n1,North,Ash\n2,North,Bay\n3,South,Cove End\n4,South,Dell\n"
NAMES = {1: "Ash", 2: "Bay", 3: "Cove End", 4: "Dell"}
SPOTS = {1: (52.5011, 13.4012), 2: (52.5234, 13.3701), 3: (52.4803, 13.4456), 4: (52.5412, 13.4209)}
TRIPS = [(3, 1, 17, 21), (1, 4, 14, 9), (4, 2, 17, 8), (2, 3, 14, 13)]
"""From, to, the day of March, the hour."""
IN_ORDER = [(1, 4), (2, 3), (4, 2), (3, 1)]


def table(header, row):
    lines = [header] if header else []
    for number, (a, b, day, hour) in enumerate(TRIPS):
        time = datetime(2024, 3, day, hour, 5)
        epoch = int((time - datetime(1970, 1, 1)).total_seconds())
        values = {"n": number + 1, "a": a, "b": b, "A": NAMES[a], "B": NAMES[b], "p": SPOTS[a], "q": SPOTS[b]}
        lines.append(row.format(t=time, e=epoch, late=datetime(2024, 4, 1 + number), **values))
    return "\n".join(lines) + "\n"


def made(*words, **files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text, "utf-8")
    notes = report(*words, "-k", 1, "-o", "s.json")["notes"]
    return load("s.json"), "\n".join(notes)


def imported(trips, *options, zones=ZONES):
    session, notes = made("import", "--tree", "z.csv", "--requests", "t.csv", *options, z=zones, t=trips)
    number = {name: number for number, name in NAMES.items()}
    return [(number[r.at], number.get(r.to)) for r in session.requests], notes


def embedded(text, *options):
    session, notes = made("embed", "t.csv", *options, t=text)
    number = {(round(lat * 10**6), round(lon * 10**6)): n for n, (lat, lon) in SPOTS.items()}
    at = {name: number.get(row) for name, row in zip(session.metric.names, session.metric.rows, strict=True)}
    return [(at[r.at], at.get(r.to)) for r in session.requests], notes


def refused(text, *words):
    Path("t.csv").write_text(text, "utf-8")
    return refusal(*words, "t.csv", "-o", "s.json").splitlines()[-1]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Return,Departure,Return station id,Departure station id", "{late},{t},{b:03},{a:03}"),
        ("02 - Hire End Dock No,03 - Hire Start Dock No,01 - Local Start Time", "{b},{a},{t}"),
        ("CheckoutKioskName,ReturnKioskName,CheckoutDateLocal,CheckoutTimeLocal", "{A},{B},{t:%x},{t:%X}"),
        ("Checkout Kiosk,Return Kiosk,Checkout Date,Checkout Time", "{A},{B},{t:%F} 00:00:00,{t:%I:%M %p}"),
        ("stoptime,starttime,start station id,stop station id", "{late},{t},{a},{b}"),
        ("request_datetime,pickup_datetime,PUlocationID,DOlocationID,trip_time", "{late},{t},{a},{b},{n}"),
        ("PICKUPHOUR,ORIGINZONE,DESTINATIONZONE,TRIPSTARTTIMESTAMP", "{n},{a},{b},{t:%m/%d/%Y %I:%M:%S %p}"),
        ("Pickup Census Tract,Pickup Area,Dropoff Census Tract,Dropoff Area,when", "1703{n},{a},,{b},{e}"),
        ("rental_place,return_place,created_at", "{A},{B},{e}000"),
        ("STARTSTATIONNAME,ENDSTATIONNAME,STARTTIMEMS", "{A},{B},{e}000"),
        ("emplacement_pk_start,emplacement_pk_end,start_date", "{a},{b},{t:%F %R}"),
        (
            "Ciclo_Estacion_Retiro,Fecha_Retiro,Hora_Retiro,Ciclo_EstacionArribo",
            "{a},{t:%d/%m/%Y},{t:%X},{b}",
        ),
        ("Lähtöasema;Paluuasema;Aika", "{A};{B};{t:%d.%m.%Y %H:%M}"),
        ("from_stop_id,to_stop_id,Date,Hour", "{a},{b},{t:%F},{t.hour}"),
        ("board_stop,alight_stop,service_date,board_time", "{a},{b},{t:%Y%m%d},{t:%R}"),
        ("src,dst,year,month,day,hour", "{a},{b},{t.year},{t.month},{t.day},{t.hour}"),
        ("start_station_id,start_station_name,end_station_id,end_station_name,t", "X{n},{A},Y{n},{B},{e}"),
        ("pickup_borough,pickup_zone,dropoff_borough,dropoff_zone,pickup", "North,{A},South,{B},{t}"),
        ("d_zone,o_zone,depart_sec", "{b},{a},{t:%d%H}"),
        ("#,pickup,dropoff,time", "{n},{a},{b},{t}"),
        ("# made by hand\n# to from time", "{b} {a} {e}"),
        ("", "{n},{A},{B},{t}"),
        ("", "{t},{a},{b}"),
        ("", "{A}\t{B}\t{e}"),
    ],
)
def test_columns_are_found_by_their_words_and_values(header, row):
    assert imported(table(header, row))[0] == IN_ORDER


@pytest.mark.parametrize(
    ("header", "pickup"),
    [
        ("Departure station id,Return station id,Departure,passengers", "Departure station id"),
        ("Ausleihe,Rueckgabe,Beginn,Personen", "Ausleihe"),
        ("zone_a,zone_b,logged,vendor", "zone_a"),
    ],
)
def test_the_partner_and_the_time_are_found_when_the_pickup_is_given(header, pickup):
    assert imported(table(header, "{a},{b},{t},1"), "--pickup", pickup)[0] == IN_ORDER


def test_small_numbers_are_not_taken_for_places():
    assert imported(table("time,stand,passengers", "{t},{a},{b}"))[0] == [(a, None) for a, _ in IN_ORDER]
    assert imported(table("time,location,rating", "{t},{a},{b}"))[0] == [(a, None) for a, _ in IN_ORDER]
    Path("z.csv").write_text(ZONES)
    assert "--pickup" in refused("vendor,rate\n1,2\n2,1\n", "import", "--tree", "z.csv", "--requests")


@pytest.mark.parametrize(
    ("text", "trips"),
    [
        ("3\n1\n3\n2\n", [(3, None), (1, None), (3, None), (2, None)]),
        ("Cove End\nAsh\nCove End\n", [(3, None), (1, None), (3, None)]),
        ("Nowhere\nAsh\nBay\n", [(1, None), (2, None)]),
        ("1\n2 3\n4 1\n1 2\n", [(1, None), (2, 3), (4, 1), (1, 2)]),
        ("1,2\n1,2\n3,4\n", [(1, 2), (1, 2), (3, 4)]),
    ],
)
def test_a_file_with_no_header_loses_no_line(text, trips):
    found, notes = imported(text)
    assert found == trips and ("not a header" in notes or "pickup 'Nowhere'" in notes)


@pytest.mark.parametrize("east", ["GMT+0200", "UTC+05:30", "GMT+2 (Eastern European Time)", "+0200", "EET"])
def test_an_offset_has_its_usual_sign(east):
    assert imported(f"from,time\n2,Mar 5 2024 09:00 UTC\n1,Mar 5 2024 10:00 {east}\n")[0][0] == (1, None)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("area_id,borough,zone", "{n},{side},{name}"),
        ("OBJECTID,the_geom,zone,area_numbe,BoroName", "{other},POINT (1 {n}),{name},{n},{side}"),
        ("id,zone_code,district,zone_name,updated", "9{n},{n},{side},{name},2020-01-0{n}"),
    ],
)
def test_the_id_is_the_column_that_the_trips_match(header, row):
    rows = [row.format(n=n, other=5 - n, name=name, side="S" if n > 2 else "N") for n, name in NAMES.items()]
    trips = table("pickup_area,dropoff_area,time", "{a},{b},{t}")
    assert imported(trips, zones="\n".join([header, *rows]))[0] == IN_ORDER


def test_stations_from_one_file_and_trips_from_another():
    rows = [f"u-{n},{NAMES[n]},S{n},{lat},{lon},2020-01-01" for n, (lat, lon) in SPOTS.items()]
    Path("r.csv").write_text(table("start_station_id,end_station_id,started_at", "S{a},S{b},{t}"))
    text = "\n".join(["station_id,name,short_name,lat,lon,date", *rows])
    trips, notes = embedded(text, "--requests", "r.csv")
    assert trips == IN_ORDER and "by their 'short_name'" in notes
    assert embedded(text)[0] == []


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("pickup_longitude,pickup_latitude,dropoff_longitude,dropoff_latitude,pickup_datetime", "XY,{t}"),
        ("StartLongitude,StartLatitude,EndLongitude,EndLatitude,StartTime", "XY,{t}"),
        ("lon1,lat1,lon2,lat2,ts", "XY,{e}"),
        ("olng,olat,dlng,dlat,time", "XY,{t}"),
        ("ORIGIN_X,ORIGIN_Y,DEST_X,DEST_Y,time", "XY,{t}"),
        ("lng,lat,dest_lng,dest_lat,time", "XY,{t}"),
        ("start_lon,start_lat,end_lon,end_lat,Start Area,End Area,Start Time", "XY,7,7,{t}"),
        ("start_lon,start_lat,end_lon,end_lat,start_station,end_station,start_time", "XY,{a},{b},{t}"),
        (
            "start_lon,start_lat,end_lon,end_lat,started_at,start_station_id,end_station_id",
            "XY,{e},S{a},S{b}",
        ),
        ("Start Location,End Location,Start", "POINT ({p[1]} {p[0]}),POINT ({q[1]} {q[0]}),{t}"),
        ("origin,destination,time", '"({p[0]}, {p[1]})","({q[0]}, {q[1]})",{t}'),
        ("ORIGIN_STAND,TIMESTAMP,POLYLINE", '7,{e},"[[{p[1]},{p[0]}],[13.1,52.1],[{q[1]},{q[0]}]]"'),
        ("", "{n} {e} {p[0]} {p[1]} {q[0]} {q[1]}"),
    ],
)
def test_trips_with_coordinates(header, row):
    assert embedded(table(header, row.replace("XY", "{p[1]},{p[0]},{q[1]},{q[0]}")))[0] == IN_ORDER


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("Date/Time,Lat,Lon,Base", "{t:%m/%d/%Y %X},{p[0]},{p[1]},B1", ()),
        ("id,pickup_lat,pickup_lng,at_time", "{n},{p[0]},{p[1]},{e}", ()),
        ("Zeit;Breite;Longitude", "{t};{p[0]};{p[1]}", ()),
        ("", "7\t{t:%FT%XZ}\t{p[0]}\t{p[1]}\tabc{n}", ()),
        ("aika,pohjoinen,itä", "{t},{p[0]},{p[1]}", ("--coordinates", "pohjoinen,itä")),
    ],
)
def test_pickups_with_coordinates(header, row, options):
    assert embedded(table(header, row), *options)[0] == [(a, None) for a, _ in IN_ORDER]


def test_rows_without_a_position_are_counted():
    text = table("start_lat,start_lon,end_lat,end_lon", "{p[0]},{p[1]},{q[0]},{q[1]}")
    trips, notes = embedded(text + "0,0,52.5,13.4\n404.1,13,52,13\n52.5011,13.4012,,\n")
    assert trips[4:] == [(1, None)]
    assert "there is no pickup: line 6" in notes and "no readable coordinates: line 7" in notes


STATIONS = "start_station_id,start_station_name,start_lat,start_lng\n"


def test_one_id_for_two_places_and_two_names_for_one():
    rows = "7,Ash,52.5011,13.4012\n7,Bay,52.5234,13.3701\n7,Ash Road,52.5012,13.4012\n7,Bay,52.5234,13.3701\n"
    trips, notes = embedded(STATIONS + rows)
    assert [at for at, _ in trips] == [1, 2, 1, 2] and "'7' ('Ash', 'Bay')" in notes
    assert "two places: '7'" in embedded(STATIONS + "7,,52.5011,13.4012\n7,,52.5234,13.3701\n")[1]


def test_a_station_may_be_placed_many_rows_later():
    rows = "1,Ash,,\n" + "2,Bay,52.5234,13.3701\n" * 1001 + "1,Ash,52.5011,13.4012\n"
    assert embedded(STATIONS + rows, "--limit", 2)[0] == [(1, None), (2, None)]


def test_degrees_under_x_and_y():
    text = "osmid,y,x\n" + "".join(f"{n},{lat},{lon}\n" for n, (lat, lon) in SPOTS.items())
    session, notes = made("embed", "t.csv", t=text)
    assert (session.metric.kind, session.metric.rows[0]) == ("geographic", (52_501_100, 13_401_200))
    assert "degrees" in notes
    assert made("embed", "t.csv", "--metric", "euclidean")[0].metric.kind == "euclidean"
    assert made("embed", "t.csv", t="x,y\n0.12345,0.54321\n0.91234,0.11111\n")[0].metric.kind == "euclidean"


@pytest.mark.parametrize("command", [("embed",), ("import", "--tree")])
@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (table("pickup_datetime,PULocationID,DOLocationID,flag", "{t},{a},{b},N"), "--requests"),
        (table("PULocationID,DOLocationID", "{a},{b}"), "--requests"),
        (table("from,to,time", "{A},{B},{t}"), "--requests"),
        (table("Start Date,StartStation Name,EndStation Name", "{t},{A},{B}"), "--requests"),
        (table("", "{t},{a},{b}"), "--requests"),
        (table("aika,mistä,minne,maksu", "{t},{A},{B},cash"), "--levels"),
        (table("start_station_id,end_station_id,duration", "{a},{b},50{n}"), "--requests"),
        (table("date,city,district,fare", "{t},Town,North,{n}.5"), "--levels"),
        ("Ash\nBay\nCove\n", "--levels"),
        ("colour,size,price\nred,S,1.5\nred,L,2.5\nblue,S,1.5\nblue,L,3.5\n", "--levels"),
        ("person,age,height\nAl,30,1.8\nBo,41,1.7\n", "--levels"),
    ],
)
def test_a_reading_needs_evidence(command, text, cure):
    assert cure in refused(text, *command)


def test_edges_are_found_by_their_words():
    for header in ("from_node,to_node,length_m", "ParentName,ChildName,dist"):
        session, notes = made("import", "--tree", "t.csv", t=f"{header}\na,b,2\na,c,5\n")
        assert session.tree.edges == (("a", "b", 2), ("a", "c", 5)) and "read as edges" in notes


@pytest.mark.parametrize("spelling", ["%F %X", "%d/%m/%Y %X", "%m/%d/%Y %I:%M:%S %p"])
def test_a_limit_keeps_the_earliest_of_a_long_table(spelling):
    """Only the last row tells whether the day or the month is first."""
    rng = random.Random(spelling)
    days = [datetime(2024, rng.randint(1, 12), rng.randint(1, 12)) for _ in range(5000)]
    times = [day + timedelta(minutes=rng.randrange(1440)) for day in [*days, datetime(2024, 1, 13)]]
    trips = [(time, rng.randint(1, 4), rng.randint(1, 4)) for time in times]
    text = "time,from,to\n" + "".join(f"{time:{spelling}},{a},{b}\n" for time, a, b in trips)
    found, notes = imported(text, "--limit", 500)
    assert found == [(a, b) for _, a, b in sorted(trips, key=lambda trip: trip[0])[:500]]
    assert "500 of 5,001" in notes


def test_of_many_stations_only_those_in_use_are_embedded():
    rows = "".join(f"{n},S{n},{40 + n / 10**4:.4f},-74\n" for n in range(12_000))
    session, notes = made("embed", "t.csv", "--limit", 5, "--taxis", "S99", t=STATIONS + rows)
    assert session.metric.names == ("S0", "S1", "S2", "S3", "S4", "S99") and "6 of 12,000" in notes


def test_past_the_cap_nearby_points_merge():
    rng = random.Random(1)
    spots = [(round(40 + rng.random() / 10, 6), round(-74 + rng.random() / 10, 6)) for _ in range(400)]
    text = "pickup_lat,pickup_lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in spots)
    session, notes = made("embed", "t.csv", "--max-points", 50, t=text)
    where = dict(zip(session.metric.names, session.metric.rows, strict=True))
    assert 20 < len(where) <= 50 and "on a grid of 1500 m" in notes
    for (lat, lon), request in zip(spots, session.requests, strict=True):
        north, east = where[request.at]
        assert abs(north / 10**6 - lat) * 111_195 < 1500 and abs(east / 10**6 - lon) * 85_100 < 1500


def test_wide_digits_are_times_and_positions_too():
    assert embedded(STATIONS + "7,Ash,５２．５０１１,13.4012\n")[0] == [(1, None)]
    assert imported("from,time\n2,２０２４-０３-０２\n1,２０２４-０３-０１\n")[0] == [(1, None), (2, None)]


@pytest.mark.parametrize(
    ("text", "kind", "names"),
    [
        ("CUST NO.,XCOORD.,YCOORD.,READY TIME\n1,40,50,0\n2,45,68,912\n", "euclidean", "1 2"),
        ("GEOID,INTPTLAT,INTPTLONG\na,40.1,-74\nb,40.2,-74\n", "geographic", "a b"),
        (
            "stop_id,stop_lat,stop_lon,start_date\n1,40,-74,2020-01-01\n2,41,-74,2020-01-02\n",
            "geographic",
            "1 2",
        ),
        ("a,1.5,2.5\nb,3.5,7.25\n", "euclidean", "a b"),
        ("a,52.5011,13.4012\nb,52.5234,13.3701\n", "geographic", "a b"),
        ("source,target,weight,source_x,source_y,target_x,target_y\na,b,5,1,2,3,4\n", "matrix", "a b"),
        ("a,b\ny,z\nb,y\n", "matrix", "a b y z"),
    ],
)
def test_places_are_not_taken_for_trips(text, kind, names):
    session, _ = made("embed", "t.csv", t=text)
    assert (session.metric.kind, session.metric.names, len(session.requests)) == (
        kind,
        tuple(names.split()),
        0,
    )


def test_unclear_coordinates_are_refused_with_their_option():
    assert "--metric" in refused("12.3456,45.6789\n71.2345,3.4567\n", "embed")
    assert "--coordinates" in refused("start_lat,start_lon,end_lon\n40.1,-74,-73\n", "embed")
    assert "--coordinates" in refused("map_lat,gps_lat_raw,lon\n40.1,40.2,-73\n", "embed")


def test_a_position_written_twice_is_no_name():
    header = "Trip Start Timestamp,Pickup Latitude,Pickup Longitude,Pickup Location"
    trips, _ = embedded(table(header, "{t},{p[0]},{p[1]},POINT ({p[1]} {p[0]})"))
    assert trips == [(pickup, None) for pickup, _ in IN_ORDER]
    assert load("s.json").metric.names == ("p1", "p2", "p3", "p4")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([(52.6, 13.4)], [SPOTS[1]] * 2),
        ([(52.6, 13.4)] * 2, [SPOTS[1], (52.5012, 13.4012), (52.5011, 13.4013)]),
        ([(52.6 + n / 10**6, 13.4) for n in range(300)], [SPOTS[1]] * 301),
    ],
)
def test_a_station_stands_where_most_rows_put_it(first, second):
    trips, notes = embedded(STATIONS + "".join(f"7,Ash,{lat},{lon}\n" for lat, lon in first + second))
    assert {at for at, _ in trips} == {1} and "far away" in notes


def test_an_end_without_a_station_is_a_point():
    header = "start_station_name,end_station_name,start_lat,start_lng,end_lat,end_lng,started_at"
    text = table(header, "{A},{B},{p[0]},{p[1]},{q[0]},{q[1]},{t}").replace("Dell", "").replace("Ash", "p1")
    trips, notes = embedded(text, "--taxis", "p2")
    assert trips == IN_ORDER and "1 point made of ends without a station: p2" in notes


def test_a_station_without_a_position_is_skipped_and_so_are_its_trips():
    rows = [f"{n},{NAMES[n]},{lat},{lon}" for n, (lat, lon) in SPOTS.items()]
    Path("r.csv").write_text("from,to\n1,2\n1,5\n9,1\n")
    text = "\n".join(
        ["id,name,lat,lon", *rows, "5,Planned,,", "6,Depot,0,0", "1,Again,52.5,13.4", "1,More,52.6,13.4"]
    )
    trips, notes = embedded(text, "--requests", "r.csv")
    assert trips == [(1, 2)] and len(load("s.json").metric.names) == 6
    assert "no position: line 6 ('Planned')" in notes and "0, 0: line 7 ('Depot')" in notes
    assert "a station without a position: line 3" in notes and "not a known place: line 4" in notes
    assert "line 8 ('1'), line 9 ('1')" in notes


@pytest.mark.parametrize("parameters", ["3", "2 6 420 5 75", "3 2 100", "1 3\n0 80\n"])
def test_a_line_of_parameters_is_no_point(parameters):
    session, notes = made("embed", "t.csv", t=f"{parameters}\n1 1.5 2.5\n2 3.5 1.0\n3 7.25 3.5\n")
    assert session.metric.names == ("1", "2", "3") and "parameters" in notes


@pytest.mark.parametrize(
    "where", ["47°6′N 8°12′E", "0101000000" + "a1" * 16, "POLYGON ((1 2))", "N47.1012 E8.2012"]
)
@pytest.mark.parametrize("command", [("embed",), ("import", "--tree")])
def test_positions_that_cannot_be_read_make_no_hierarchy(command, where):
    assert "seems to hold positions" in refused(f"station,where\nAsh,{where}\nBay,{where}\n", *command)


@pytest.mark.parametrize(
    ("text", "trips", "note"),
    [
        ("from,time\n1,2024-03-05 08:00\n2,07:00\n3,5\n", [1], "2 rows skipped, the time cannot be read"),
        ("from,date,time\n1,2024-03-05,08:00\n2,,09:00\n3,2024-03-04,\n", [1], "2 rows skipped, the date or"),
        ("from,date,time\n1,2024-03-05,25:10\n2,2024-03-06,01:00\n", [2, 1], "'date' + 'time'"),
        ("from,time\n1,Mar 5 08:00\n2,Feb 29 09:00\n", [2, 1], "no years"),
        ("from,time\n1,5\n2,3\n1,5\n", [2, 1, 1], "1 repeated trip kept: line 4 repeats line 2"),
    ],
)
def test_no_part_of_a_time_is_made_up(text, trips, note):
    found, notes = imported(text)
    assert [at for at, _ in found] == trips and note in notes


def test_trips_with_ids_of_their_own_are_no_repeats():
    assert "repeat" not in imported("ride_id,from,time\nA,1,5\nB,1,5\n")[1]
    assert "line 3 repeats line 2" in imported("ride_id,from\nA,1\nA,1\n")[1]


def test_joined_files_keep_their_marks_and_headers_which_are_no_trips():
    trips, notes = imported("\ufefffrom,to\n1,2\n" * 2)
    assert trips == [(1, 2), (1, 2)] and "skipped" not in notes


def test_a_row_that_may_be_cut_short_is_named():
    whole = "from,to,fare\n1,2,\n\n# a remark\n3,4,9\n"
    assert "cut short" not in imported(whole)[1]
    assert "cut short: line 6" in imported(whole + "2,1")[1]


def test_a_station_with_unreadable_coordinates_is_not_said_to_have_none():
    text = "start_station,start_lat,start_lon,time\nAsh,52.5011,13.4012,9:00\nBay,52.5234,(13.3701),9:10\n"
    assert "the pickup has no readable coordinates: line 3 ('52.5234 (13.3701)')" in embedded(text)[1]


def test_a_wide_table_of_numbers_is_not_said_to_be_an_edge_list():
    Path("t.csv").write_text("dock,bikes,free,open\n1,2,7,1\n2,1,8,1\n3,2,7,0\n")
    said = refusal("embed", "t.csv", "-o", "s.json")
    assert "'dock', 'bikes', 'free', 'open' show no edge list" in said and "was read as" not in said


@pytest.mark.parametrize(
    ("text", "root", "note"),
    [
        ("id,parent_id,name\n1,0,R\n2,1,A\n3,1,B\n", "R", "line 2 is the root"),
        ("id,parent_id,name\n1,0,A\n2,0,B\n", "0", "no row of their own became vertices: '0'"),
        ("id,parent_id,length\n1,0,5\n2,1,5\n", "0", "no row of their own became vertices: '0'"),
        ("pk,name,parent\n1,R,\n2,A,1\n3,B,1\n", "R", "from 'parent' to 'pk'"),
    ],
)
def test_a_parent_without_a_row(text, root, note):
    session, notes = made("import", "--tree", "t.csv", t=text)
    assert session.tree.root == root and len(session.tree) == 3 and note in notes


def test_a_place_found_in_another_case_is_noted():
    Path("t.csv").write_text("parent,child\nr,dock\nr,mill\n")
    Path("r.csv").write_text("from,to\nDock,mill\n")
    found = report("import", "--tree", "t.csv", "--requests", "r.csv", "-o", "s.json")
    assert found["requests"] == 1 and any("lower case" in note for note in found["notes"])
