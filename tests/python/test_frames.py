import datetime
import decimal
import pickle
from pathlib import Path

import echelon
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def with_customers(network, ids):
    network["demand"]["customer"] = ids
    network["customer_lanes"]["customer"] = pd.concat([pd.Series(ids)] * 2, ignore_index=True)
    return network


@pytest.mark.parametrize(
    "ids",
    [
        [7, -8, 2**62 + 1],
        ["007", "8", "9"],
        [1, "2", "three"],
        ["=1+1", "'x", "São <b>"],
        [0.5, 1.5, 2.5],
        np.array([1, 2, 2**63 + 1], dtype="uint64"),
        pd.array([4, 5, 6], dtype="Int32"),
        pd.array(["a", "b", "c"], dtype="string"),
        pd.Categorical([10, 30, 20]),
    ],
    ids=str,
)
def test_ids_come_back_as_they_went_in(two_dcs, ids):
    result = echelon.solve(with_customers(two_dcs, ids))
    assert result.assignments["customer"].tolist() == pd.Series(ids).tolist()
    assert len(result.assignments.merge(two_dcs["demand"], on="customer")) == 3
    assert echelon.evaluate(two_dcs, result).cost == result.cost == 320


def test_each_kind_of_name_keeps_its_own_type(two_dcs):
    for table in ("dcs", "customer_lanes"):
        two_dcs[table]["dc"] = two_dcs[table]["dc"].map({"North": "1", "South": "2"})
    two_dcs["customer_lanes"]["customer"] *= 1.0
    result = echelon.solve(two_dcs, baseline=pd.DataFrame({"customer": [1, 2, 3], "dc": [2, 1, 2]}))
    assert result.open_dcs == ["1", "2"]
    assert result.assignments["customer"].dtype == np.int64
    assert result.moved_customers[["customer", "from_dc", "to_dc"]].values.tolist() == [[1, "2", "1"]]


@pytest.mark.parametrize("blank", [np.nan, None, pd.NA, np.inf, ""])
def test_a_missing_capacity_is_no_limit(two_dcs, blank):
    two_dcs["dcs"]["capacity"] = [blank, 50]
    result = echelon.solve(two_dcs)
    assert result.cost == 290
    assert np.isnan(result.dc_usage["capacity"][0])


def test_numbers_keep_every_digit_and_have_no_thousands_mark(two_dcs):
    two_dcs["dcs"]["fixed_cost"] = [0.1 + 0.2, 1.234]
    two_dcs["dcs"]["capacity"] = [decimal.Decimal("50.125"), np.float32(50.5)]
    dcs = echelon.read(two_dcs)["dcs"]
    assert dcs["fixed_cost"].tolist() == [0.1 + 0.2, 1.234]
    assert dcs["capacity"].tolist() == [50.125, 50.5]


def test_indexes_and_matrices(two_dcs):
    matrix = two_dcs["customer_lanes"].pivot(index="customer", columns="dc", values="unit_cost")
    two_dcs["dcs"] = two_dcs["dcs"].set_index("dc")
    two_dcs["demand"] = two_dcs["demand"].iloc[::-1]
    for lanes in (matrix, matrix.T, matrix.rename_axis(index=None), matrix.T.rename_axis(index=None)):
        with pytest.warns(echelon.InputWarning, match="is read as a matrix"):
            result = echelon.solve({**two_dcs, "customer_lanes": lanes})
        assert dict(result.assignments[["customer", "dc"]].values) == {1: "North", 2: "North", 3: "South"}


def test_the_frames_are_not_changed(two_dcs):
    before = {name: frame.copy() for name, frame in two_dcs.items()}
    echelon.solve(two_dcs)
    assert all(two_dcs[name].equals(frame) for name, frame in before.items())


@pytest.mark.parametrize(
    "table, damage",
    [
        ("demand", lambda frame: frame.assign(quantity=[20, -25, "many"])),
        ("demand", lambda frame: frame.assign(quantity=[20, None, 30])),
        ("demand", lambda frame: frame.assign(quantity=True)),
        ("dcs", lambda frame: frame.rename(columns={"capacity": "capacty"})),
        ("dcs", lambda frame: frame.assign(dc="North")),
        ("dcs", lambda frame: frame.assign(dc=["North", np.nan])),
        ("dcs", lambda frame: frame.assign(dc=pd.array(["North", None], dtype="string"))),
        ("customer_lanes", lambda frame: frame.replace("South", "Suoth")),
    ],
)
def test_faults_have_the_messages_of_files(two_dcs, program, table, damage):
    two_dcs[table] = damage(two_dcs[table])
    Path("net").mkdir()
    for name, frame in two_dcs.items():
        frame.to_csv(f"net/{name}.csv", index=False)
    printed = program("check", "net", status=2).stderr
    with pytest.raises(echelon.InputError) as caught:
        echelon.solve(two_dcs)
    assert isinstance(caught.value, ValueError)
    assert str(caught.value) == printed.replace("error: ", "").replace("net/", "").replace(".csv", "").strip()


@pytest.mark.parametrize("value", [datetime.date(2020, 1, 2), pd.Timestamp(0), b"North", ("a", 1), "\ud800"], ids=ascii)
def test_what_is_neither_text_nor_a_number_is_refused(two_dcs, value):
    two_dcs["dcs"]["dc"] = pd.Series([value, "South"], dtype=object)
    with pytest.raises(echelon.InputError, match="dcs, row 2, column dc: the cell holds"):
        echelon.read(two_dcs)


def test_unknown_tables_and_columns_are_heard_of(two_dcs):
    with pytest.raises(echelon.InputError, match="did you mean 'customers'"):
        echelon.read({**two_dcs, "custommers": pd.DataFrame({"customer": [1]})})
    with pytest.raises(TypeError, match="not a DataFrame"):
        echelon.read({**two_dcs, "dcs": [1]})
    with pytest.warns(echelon.InputWarning, match="'manager' is ignored") as heard:
        echelon.read({**two_dcs, "dcs": two_dcs["dcs"].assign(manager="x")})
    assert heard[0].filename == __file__


def test_dates_tell_order_lines_apart(two_dcs):
    days = pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-01", "2024-01-01"])
    orders = pd.DataFrame({"customer": [1, 1, 2, 3], "quantity": [5, 15, 25, 30], "day": days})
    with pytest.warns(echelon.InputWarning):
        assert list(echelon.read({**two_dcs, "demand": orders})["demand"]["quantity"]) == [20, 25, 30]


def test_open_may_be_boolean(two_dcs):
    plan = {
        "assignments": pd.DataFrame({"customer": [1, 2, 3], "dc": ["North"] * 3}),
        "dc_usage": pd.DataFrame({"dc": ["North", "South"], "open": [True, False]}),
    }
    assert echelon.evaluate(two_dcs, plan).open_dcs == ["North"]
    plan["dc_usage"]["open"] = True
    assert echelon.evaluate(two_dcs, plan).open_dcs == ["North", "South"]


def test_a_bare_array_keeps_its_first_column(two_dcs):
    network = {
        "dcs": two_dcs["dcs"].assign(dc=[0, 1]),
        "demand": two_dcs["demand"].assign(customer=[0, 1, 2]),
        "customer_lanes": pd.DataFrame([[1, 2, 4], [5, 3, 1]]),
    }
    with pytest.warns(echelon.InputWarning, match="a matrix with 3 columns"):
        assert list(echelon.read(network)["customer_lanes"]["unit_cost"].sort_values()) == [1, 1, 2, 3, 4, 5]
        assert echelon.solve(network).cost == 320


def test_years_come_back_as_numbers_with_their_changes(two_dcs):
    network = {
        **two_dcs,
        "dcs": two_dcs["dcs"].assign(existing=[True, False], opening_cost=[0, 60]),
        "periods": pd.DataFrame({"period": [2030, 2031], "demand_factor": [0.6, 1], "discount": [1, 0.5]}),
    }
    result = pickle.loads(pickle.dumps(echelon.solve(network)))
    assert result.cost == 214 + 0.5 * (320 + 60)
    assert result.site_changes[["site", "change", "cost", "period"]].values.tolist() == [["South", "opens", 60, 2031]]
    assert list(result.period_costs["period"]) == [2030, 2031]
    assert list(result.assignments["period"]) == [2030] * 3 + [2031] * 3
    assert echelon.evaluate(pickle.loads(pickle.dumps(echelon.read(network))), result).cost == result.cost


@pytest.mark.parametrize("name", ["All", "Yhteensä"])
def test_the_margins_of_a_pivot_are_left_out(two_dcs, name):
    customers = list(two_dcs["demand"]["customer"])
    lines = pd.DataFrame(
        {"customer": customers * 2, "product": ["tea"] * 3 + ["rice"] * 3, "quantity": [12, 5, 17, 8, 20, 13]}
    )
    expected = echelon.solve({**two_dcs, "demand": lines}).cost
    pivot = lines.pivot_table("quantity", "customer", "product", aggfunc="sum", margins=True, margins_name=name)
    with pytest.warns(echelon.InputWarning):
        assert echelon.solve({**two_dcs, "demand": pivot}).cost == expected
        assert echelon.solve({**two_dcs, "demand": pivot.T}).cost == expected


def test_coordinates_are_not_shipped(two_dcs):
    two_dcs["demand"] = two_dcs["demand"].rename(columns={"quantity": "demand"}).assign(latitude=52.5, longitude=13.4)
    with pytest.warns(echelon.InputWarning), pytest.raises(echelon.InputError, match="lacks 'quantity'"):
        echelon.solve(two_dcs)


def test_postcodes_come_from_a_file_and_today_is_the_baseline(tmp_path):
    (tmp_path / "DE.txt").write_text("DE\t01067\tDresden\t\t\t\t\t\t\t51\t13\t\n")
    tables = {
        "dcs": pd.DataFrame({"dc": ["near", "far"], "latitude": [52, 54], "longitude": [13, 13]}),
        "customers": pd.DataFrame({"customer": ["a"], "postcode": [1067]}),
        "demand": pd.DataFrame({"customer": ["a"], "quantity": [1]}),
        "rates": pd.DataFrame({"leg": ["customer"], "cost_per_mile": [1.609344]}),
        "today": pd.DataFrame({"customer": ["a"], "dc": ["far"]}),
    }
    result = echelon.solve(tables, places=tmp_path / "DE.txt")
    assert result.cost == pytest.approx(111.195, abs=0.001)
    assert result.saving == pytest.approx(2 * result.cost)


def test_a_rate_card_may_be_a_pivot_and_its_result_can_be_pickled():
    card = pd.DataFrame({"to 50 km": [3, 6], "to 100 km": [4, 8]}, index=pd.Index([2, 10], name="kg"))
    network = {
        "dcs": pd.DataFrame({"dc": ["North"], "x": [0], "y": [0], "country": ["DE"]}),
        "customers": pd.DataFrame({"customer": [7], "x": [90], "y": [0], "country": ["CH"]}),
        "demand": pd.DataFrame({"customer": [7], "quantity": [24]}),
        "orders": pd.DataFrame({"customer": [7, 7], "quantity": [2, 10]}),
        "duties": pd.DataFrame({"origin": ["DE"], "destination": ["CH"], "unit_cost": [0.5]}),
        "tariffs": card,
    }
    with pytest.warns(UserWarning, match="is read as a grid"):
        result = pickle.loads(pickle.dumps(echelon.solve(network)))
    assert result.cost_breakdown["duties"] == 12
    assert result.assignments["freight_cost"].tolist() == [24]
