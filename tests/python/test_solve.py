import doctest
import json
import pickle
from pathlib import Path

import echelon
import pandas as pd
import pytest

RULES = ["sizes", "by-product", "direct", "unmet", "plant-opening"]


def read_csv(path):
    return pd.read_csv(path, float_precision="round_trip")


def test_the_examples_of_the_manual(manual):
    outcome = doctest.testfile(str(manual), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10 and outcome.failed == 0


@pytest.mark.parametrize("rules", [[], RULES], ids=len)
def test_a_seed_gives_the_plan_of_the_command_line(program, rules):
    program("generate", "--dcs", 25, "--customers", 90, "--products", 4, *(f"--rule={r}" for r in rules), "--out", "n")
    program("solve", "n", "--iterations", 60, "--seed", 5, "--out", "theirs")
    for network in ("n", {file.stem: read_csv(file) for file in Path("n").iterdir()}, echelon.read(Path("n"))):
        result = echelon.solve(network, iterations=60, seed=5, threads=1)
        assert result.stop_reason == "iterations"
        assert result.cost == json.loads(Path("theirs/summary.json").read_text())["cost"]
        assert sum(result.cost_breakdown.values()) == pytest.approx(result.cost)
        result.save("ours")
        for name, frame in result.tables.items():
            assert Path(f"ours/{name}.csv").read_bytes() == Path(f"theirs/{name}.csv").read_bytes()
            theirs = read_csv(f"theirs/{name}.csv")
            pd.testing.assert_frame_equal(frame, theirs, check_dtype=False, check_index_type=False)


def test_a_saved_run_is_one_that_the_program_resumes(program):
    echelon.solve("instances/example", iterations=5).save("run", workbook=True)
    assert Path("run/report.html").exists() and Path("run/plan.xlsx").exists()
    assert "resuming from" in program("solve", "instances/example", "--resume", "--out", "run").stderr


def test_saving_refuses_to_overwrite_the_baseline_or_to_fail_silently(two_dcs):
    echelon.solve(two_dcs).save("today")
    result = echelon.solve(two_dcs, baseline="today")
    with pytest.raises(echelon.InputError, match="would be overwritten"):
        result.save("today")
    with pytest.raises(echelon.OutputError):
        result.save("today/summary.json/below")


def test_a_network_without_a_plan_is_explained(two_dcs):
    result = echelon.solve(two_dcs, settings={"max_open_dcs": 1})
    assert (result.status, result.cost, result.gap, result.open_dcs) == ("infeasible", None, None, [])
    assert "75" in result.explanation[0] and "75" in repr(result)
    assert result.assignments.empty and "dc" in result.assignments
    with pytest.raises(ValueError, match="no feasible plan"):
        result.save("nothing")
    assert not Path("nothing").exists()


def test_evaluate_takes_a_plan_in_any_form(two_dcs, program):
    plan = pd.DataFrame({"customer": [1, 2, 3], "dc": ["South", "North", "South"]})
    result = echelon.evaluate(two_dcs, plan)
    result.save("costed")
    for same in (plan, {"assignments": plan}, result, "costed", Path("costed/assignments.csv")):
        assert echelon.evaluate(two_dcs, same).cost == 220 + 100 + 50 + 30
    two_dcs["customer_lanes"] = two_dcs["customer_lanes"].drop(index=3)
    broken = echelon.evaluate(two_dcs, plan)
    assert broken.status == "infeasible" and "South" in broken.explanation[0] and len(broken.assignments) == 3


def test_a_start_may_name_what_is_gone(two_dcs):
    with pytest.warns(echelon.InputWarning):
        assert echelon.solve(two_dcs, start=pd.DataFrame({"customer": [1, 9], "dc": "North"})).cost == 320


def test_a_benchmark_file_survives_the_round_trip():
    Path("tiny.txt").write_text("2 3  50 100 50 120  20 25 30  20 50 120 100 75 30")
    assert echelon.solve(echelon.read("tiny.txt", format="holmberg")).cost == pytest.approx(320)


@pytest.mark.parametrize(
    "option",
    [{"time_limit": -1}, {"time_limit": "5"}, {"seed": -1}, {"threads": 2**40}, {"iterations": 1.5}, {"method": "papr"},
     {"tabu_sizes": (1, 2)}, {"settings": {"max_open": 1}}, {"format": "orlib"}],
    ids=str,
)
def test_bad_options_are_input_errors(two_dcs, option):
    with pytest.raises(echelon.InputError):
        echelon.solve(two_dcs, **option)


def test_scenarios_match_the_command_line(program):
    edits = "instances/scenarios/futures.csv"
    program("scenarios", "instances/example", edits, "--iterations", 30, "--out", "theirs")
    for given in (edits, pd.read_csv(edits)):
        study = echelon.scenarios("instances/example", given, iterations=30)
        study.save("ours")
        assert Path("ours/comparison.csv").read_text() == Path("theirs/comparison.csv").read_text()
        costs = pd.Series({name: result.cost for name, result in study.results.items()}, dtype=float)
        assert costs.equals(read_csv("theirs/comparison.csv").set_index("scenario")["cost"])
    assert "base" in repr(study)


def test_scenarios_edit_any_table(two_dcs, tmp_path):
    pd.DataFrame({"dc": ["Mid"], "fixed_cost": [7]}).to_csv(tmp_path / "dc.csv", index=False)
    lanes = pd.DataFrame({"dc": "Mid", "customer": two_dcs["demand"]["customer"], "unit_cost": 1})
    lanes.to_csv(tmp_path / "lanes.csv", index=False)
    edits = pd.DataFrame([["dear", "add", "dcs", "fixed_cost", "dc=North", 12.5],
                          ["new", "append", "dcs", None, None, str(tmp_path / "dc.csv")],
                          ["new", "append", "customer_lanes", None, None, str(tmp_path / "lanes.csv")]],
                         columns=["scenario", "edit", "table", "column", "where", "value"])
    study = pickle.loads(pickle.dumps(echelon.scenarios(two_dcs, edits)))
    assert study.results["dear"].cost == study.results["base"].cost + 12.5
    assert study.results["new"].cost == 7 + two_dcs["demand"]["quantity"].sum()
    assert set(study.results["new"].assignments["dc"]) == {"Mid"}


def test_greenfield_with_dcs_sweeps_their_limit(two_dcs):
    study = echelon.greenfield(two_dcs, range(1, 3))
    assert study.table[["dcs", "status"]].values.tolist() == [[1, "infeasible"], [2, "optimal"]]
    assert study.results[2].assignments["customer"].tolist() == [1, 2, 3]
    study.save("sweep")
    assert Path("sweep/frontier.html").exists() and Path("sweep/dcs-2/report.html").exists()
    with pytest.raises(echelon.InputError, match="must rise"):
        echelon.greenfield(two_dcs, (3, 2))


def test_names_stay_text_in_a_notebook(two_dcs):
    network = {name: frame.replace("North", "<script>") for name, frame in two_dcs.items()}
    edits = pd.DataFrame({"scenario": ["<script>"], "edit": ["scale_demand"], "value": [0.5]})
    for shown in (echelon.solve(network), echelon.scenarios(network, edits)):
        assert "&lt;script&gt;" in shown._repr_html_() and "<script>" not in shown._repr_html_()


def test_tradeoff_and_hubs_come_as_frames():
    network = {
        "dcs": pd.DataFrame({"dc": [1, 2, 3], "fixed_cost": [5, 10, 60], "tier": [1, 2, 2]}),
        "demand": pd.DataFrame({"customer": ["A"], "quantity": [2]}),
        "transfer_lanes": pd.DataFrame({"from_dc": [1, 1], "to_dc": [2, 3], "unit_cost": [1, 1]}),
        "customer_lanes": pd.DataFrame({"dc": [2, 3], "customer": ["A", "A"], "unit_cost": [0, 0], "co2": [6, 1]}),
    }
    study = pickle.loads(pickle.dumps(echelon.tradeoff(network, "co2", points=2)))
    assert study.table[["cost", "co2"]].values.tolist() == [[17, 12], [67, 2]]
    assert study.table["price"].iloc[1] == pytest.approx(5)
    assert study.results[2].transfer_flows[["from_dc", "to_dc", "quantity"]].values.tolist() == [[1, 3, 2]]
    assert echelon.solve(network, settings={"carbon_price": 5.125}).co2 == 2


def test_trucks_and_lines():
    network = {
        "plants": pd.DataFrame({"plant": ["Mill"]}),
        "lines": pd.DataFrame({"plant": "Mill", "line": ["old", "new"], "capacity": [5, 50], "fixed_cost": [1, 4]}),
        "production": pd.DataFrame({"plant": "Mill", "line": ["old", "new"], "unit_cost": 0}),
        "dcs": pd.DataFrame({"dc": ["D"], "fixed_cost": [0]}),
        "demand": pd.DataFrame({"customer": ["A"], "quantity": [12]}),
        "plant_lanes": pd.DataFrame(
            {"plant": ["Mill"], "dc": "D", "unit_cost": 0, "truck_cost": 10, "truck_capacity": 5}
        ),
        "customer_lanes": pd.DataFrame({"dc": ["D"], "customer": "A", "unit_cost": 0}),
    }
    result = pickle.loads(pickle.dumps(echelon.solve(network)))
    assert result.cost == 34
    assert result.lane_usage[["weight", "trucks", "cost"]].values.tolist() == [[12, 3, 30]]
    assert result.plant_output[["line", "quantity"]].values.tolist() == [["new", 12]]
    assert result.line_usage["runs"].tolist() == [0, 1]
    assert echelon.evaluate(network, result).cost == 34


def test_storage_a_budget_and_the_business_case(tmp_path):
    network = {
        "plants": pd.DataFrame({"plant": ["Mill"], "capacity": 100, "storage": 50, "storage_cost": 2}),
        "production": pd.DataFrame({"plant": ["Mill"], "unit_cost": 0}),
        "dcs": pd.DataFrame(
            {"dc": ["Old", "New"], "fixed_cost": [50, 20], "existing": ["yes", "no"], "opening_cost": [0, 90]}
        ),
        "demand": pd.DataFrame({"customer": ["Shop"], "quantity": 100}),
        "plant_lanes": pd.DataFrame({"plant": "Mill", "dc": ["Old", "New"], "unit_cost": 0}),
        "customer_lanes": pd.DataFrame({"dc": ["Old", "New"], "customer": "Shop", "unit_cost": 0}),
        "periods": pd.DataFrame({"period": ["May", "June"], "demand_factor": [0.5, 1.5]}),
        "today": pd.DataFrame({"customer": ["Shop"], "dc": "Old"}),
        "settings": pd.DataFrame({"setting": ["design", "years", "max_investment"], "value": ["fixed", 3, 90]}),
    }
    result = pickle.loads(pickle.dumps(echelon.solve(network)))
    assert result.cost == pytest.approx(3 * (100 + 40) + 90)
    assert result.stock_levels[["site", "quantity", "period"]].values.tolist() == [["Mill", 50, "May"]]
    assert result.business_case["payback_years"] == pytest.approx(1.5)
    result.save(tmp_path / "plan")
    assert echelon.evaluate(network, tmp_path / "plan").cost == pytest.approx(result.cost)
    assert echelon.evaluate(network, result).cost == pytest.approx(result.cost)
    steps = echelon.tradeoff(network, "changes").table
    assert steps["limit"].tolist() == [0, 1, 2]
    assert steps["cost"].tolist() == pytest.approx([600, 600, 510])


def test_explain_and_the_cost_to_serve(two_dcs, tmp_path):
    result = echelon.solve(two_dcs)
    assert result.cost_to_serve["cost"].sum() == pytest.approx(result.cost)
    why = pickle.loads(pickle.dumps(echelon.explain(two_dcs, result)))
    assert why.site_values["extra_cost"].isna().all(), "neither DC can serve all alone"
    assert list(why.outages["unserved_load"]) == [25, 25]
    why.save(tmp_path)
    assert (tmp_path / "explanation.html").exists()
    with pytest.raises(echelon.InputError, match="breaks limits"):
        echelon.explain(two_dcs, result, settings={"max_open_dcs": 1})


def test_today_is_evaluated_saved_and_shown_beside_studies(two_dcs, tmp_path):
    customers = two_dcs["demand"]["customer"]
    network = {**two_dcs, "today": pd.DataFrame({"customer": customers, "dc": two_dcs["dcs"]["dc"][0]})}
    today = echelon.evaluate(network)
    assert (today.status, today.cost) == ("infeasible", 290)
    today.save(tmp_path)
    assert (tmp_path / "report.html").exists()
    edits = pd.DataFrame({"scenario": ["dear", "dear"], "edit": ["freeze", "scale_freight"], "value": [None, 2]})
    study = pickle.loads(pickle.dumps(echelon.scenarios(network, edits)))
    assert list(study.table["today_cost"]) == [290, 480]
    assert study.results["dear"].saving == 480 - 420
    assert "saving_on_today" in repr(study)
    study.save(tmp_path / "study")
    assert echelon.greenfield(network, 2).results[2].baseline_cost == 290


def test_today_exists_and_what_was_assumed_is_listed(two_dcs):
    network = {
        **two_dcs,
        "dcs": two_dcs["dcs"].assign(opening_cost=500),
        "today": pd.DataFrame({"customer": [1, 2, 3], "dc": ["South", "South", "North"]}),
    }
    with pytest.warns(echelon.InputWarning, match="the DCs that serve today do"):
        result = pickle.loads(pickle.dumps(echelon.solve(network)))
    assert (result.cost, result.baseline_cost) == (320, 220 + 20 * 5 + 25 * 3 + 30 * 4)
    result.save("plan")
    assert len(result.assumptions) == 1
    assert json.loads(Path("plan/summary.json").read_text())["assumptions"] == result.assumptions


def test_save_replaces_neither_an_input_nor_a_file_of_the_users(two_dcs):
    result = echelon.solve(two_dcs)
    result.save("plan")
    with pytest.raises(echelon.InputError, match="given as input"):
        echelon.solve(two_dcs, start="plan").save("plan")
    Path("plan/assignments.csv").write_text("mine")
    with pytest.raises(echelon.InputError, match="would be overwritten"):
        result.save("plan")
    assert Path("plan/assignments.csv").read_text() == "mine"


def test_scenarios_start_from_a_plan(hard):
    shown = echelon.solve(hard, iterations=40, searches=2)
    edits = pd.DataFrame({"scenario": ["same"], "edit": ["freeze"]})
    study = echelon.scenarios(hard, edits, start=shown, iterations=1, searches=1)
    assert study.results["base"].cost <= shown.cost * (1 + 1e-9)
