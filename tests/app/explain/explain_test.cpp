#include <algorithm>
#include <cmath>
#include <string>

#include "app/explain/explain.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/cost_parts.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/stock.hpp"
#include "model/storage.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

Json explained(const Network& net, const CostedPlan& plan) {
  return explain_plan(Verifier(net), plan, {.time_limit = 2000, .threads = 2}, Clock::now());
}

Json explained(const Network& net) { return explained(net, solve(net).plans.at(0)); }

/// The edits here are written apart from the product's, so that they check those too.
class ExplainedByCbc : public Cbc, public testing::WithParamInterface<int> {
 protected:
  static constexpr double kFine = 1e5;

  /// Cbc sees chords in place of the curve of stock, which lie a little below it.
  static void expect_cost(const Network& net, double found, double by_cbc) {
    EXPECT_GE(found, by_cbc * (1 - 1e-6));
    EXPECT_LE(found, by_cbc * (1 + (has_stock(net) ? 1e-2 : 1e-6)));
  }

  static void set_status(Network& net, int site, bool open) {
    const DcStatus status = open ? DcStatus::kOpen : DcStatus::kClosed;
    const int plant = site - count(net.dcs);
    (plant < 0 ? net.dcs[site].status : net.plants[plant].status) = status;
    for (SitePeriod& row : plant < 0 ? net.dc_periods : net.plant_periods) {
      if (row.site == (plant < 0 ? site : plant)) row.status = status;
    }
  }

  static int site_in(const Network& net, const Json& row) {
    int site = 0;
    while (row["kind"] != site_kind(net, site) || row["site"] != site_name(net, site)) ++site;
    return site;
  }

  static int period_in(const Network& net, const Json& row) {
    if (net.periods.empty()) return 0;
    return static_cast<int>(std::ranges::find(net.periods, row["period"].get<std::string>(), &Period::name) -
                            net.periods.begin());
  }

  static Network with_sites_given(const Network& whole, const Plan& plan, int period) {
    Network net = in_period(whole, period);
    const std::vector<int> states = site_states(net, plan_in(plan, period));
    const int sites = has_plant_rules(net) ? count(states) : count(net.dcs);
    for (int site = 0; site < sites; ++site) set_status(net, site, states[site] != kShut);
    for (int at = 0; at < count(net.dcs); ++at) {
      Dc& dc = net.dcs[at];
      dc.existing = false;
      dc.existing_size = kAbsent;
      if (!dc.sizes.empty() && states[at] != kShut) dc.sizes = {DcSize(dc.sizes[states[at] - 1])};
    }
    scale_changes(0, net);
    return net;
  }

  static Network without_unmet_demand(Network net) {
    net.unmet_cost.reset();
    for (Customer& customer : net.customers) customer.unmet_cost.reset();
    return net;
  }

  void check_site(const Network& net, double cost, const Json& row) {
    Network flipped = net;
    set_status(flipped, site_in(net, row), row["open"] == 0);
    const double optimum = optimum_of_export(flipped);
    ASSERT_EQ(row["status"], optimum == kInfinity ? "infeasible" : "optimal");
    ASSERT_EQ(row.contains("extra_cost"), optimum < kInfinity);
    if (optimum == kInfinity) return;
    expect_cost(net, cost + row["extra_cost"].get<double>(), optimum);
    EXPECT_EQ(row["lower_bound"], row["extra_cost"]);
  }

  void check_outage(const Network& whole, const Plan& plan, const Json& row) {
    const int period = period_in(whole, row);
    const int site = site_in(whole, row);
    Network net = with_sites_given(whole, plan, period);
    const double before = running_cost(verify(in_period(whole, period), plan_in(plan, period)).cost);
    for (int at = 0; at < count(net.customers); ++at)
      net.customers[at].unmet_cost = kFine + (unmet_cost(net, at) < kInfinity ? unmet_cost(net, at) : 0);
    for (Dc& dc : net.dcs) {
      dc.min_throughput = 0;
      for (DcSize& size : dc.sizes) size.min_throughput = 0;
    }
    for (FlowLimit& limit : net.flow_limits) limit.min = 0;
    for (const LegKind leg : kUpstreamLegs) {
      for (LaneCharges& charges : leg_of(net, leg).charges) charges.min_flow = 0;
    }
    net.service_levels.clear();
    net.max_mean_distance = kUnlimited;
    const int plant = site - count(net.dcs);
    for (const LegKind leg :
         plant < 0 ? std::array{LegKind::kCustomer, LegKind::kTransfer} : std::array{LegKind::kPlant, LegKind::kDirect})
      net.flow_limits.push_back({.leg = leg, .origin = plant < 0 ? site : plant, .max = 0});
    const double fines = kFine * row["unserved_load"].get<double>();
    if (fines > 0 || optimum_of_export(without_unmet_demand(net)) == kInfinity) net.source_by = SourceBy::kProduct;
    const double worth = running_factor(whole, period);
    const double optimum = optimum_of_export(net);
    if (worth == 0) return;
    const double found = before + row["extra_cost"].get<double>() / worth;
    EXPECT_NEAR(found, optimum - fines, (has_stock(net) ? 1e-2 : 1e-6) * found + 1e-7 * fines);
  }

  /// Eases the limit that `row` names, by one unit.
  static void ease(Network& net, const Json& row) {
    const std::string limit = row["limit"];
    const auto is = [&](const char* kind, const std::string& site, const std::string& item = "") {
      return limit == kind && row["site"] == site && row["item"] == item;
    };
    const auto ease_dc = [&](const std::string& name, auto& figures) {
      if (is("dc_capacity", name)) ++figures.capacity;
      if (is("min_throughput", name)) figures.min_throughput = std::max(0.0, figures.min_throughput - 1);
    };
    for (Dc& dc : net.dcs) dc.sizes.empty() ? ease_dc(dc.name, dc) : ease_dc(dc.name, dc.sizes[0]);
    for (Plant& plant : net.plants) plant.capacity += is("plant_capacity", plant.name) ? 1 : 0;
    for (DcProduct& one : net.dc_products)
      one.capacity += is("dc_product_capacity", net.dcs[one.dc].name, net.products[one.product].name) ? 1 : 0;
    for (Production& one : net.production)
      one.capacity += is("production_capacity", maker_name(net, one), net.products[one.product].name) ? 1 : 0;
    for (Line& one : net.lines) one.capacity += is("line_capacity", net.plants[one.plant].name, one.name) ? 1 : 0;
    for (Supply& one : net.supply)
      one.capacity += is("supply_capacity", net.suppliers[one.supplier].name, net.materials[one.material].name) ? 1 : 0;
    for (ServiceLevel& level : net.service_levels)
      level.share -= limit == "service_level" && row["at"] == 100 * level.share ? 0.01 : 0;
    net.max_mean_distance += limit == "max_mean_distance" ? 1 : 0;
    net.max_co2 += limit == "max_co2" ? 1 : 0;
    for (FlowLimit& one : net.flow_limits) {
      if (is("flow_max", flow_limit_name(net, one))) ++one.max;
      if (is("flow_min", flow_limit_name(net, one))) one.min = std::max(0.0, one.min - 1);
    }
    for (const LegKind kind : kLegs) {
      Leg& leg = leg_of(net, kind);
      for (int at = 0; at < count(leg.details); ++at) {
        const Lane& lane = leg.lanes[at];
        const FlowLimit own{kind, lane.origin, lane.destination, lane.item, lane.mode};
        leg.details[at].capacity += is("flow_max", flow_limit_name(net, own)) ? 1 : 0;
      }
    }
  }

  /// The lines that run stay, and the others stay idle.
  static void keep_lines(const Plan& plan, Network& net) {
    const std::vector<LineLoad> lines = line_loads(net, Verifier(net).production(plan));
    for (Production& row : net.production) {
      if (row.line != kAbsent && net.lines[row.line].fixed_cost > 0 && !lines[row.line].runs()) row.capacity = 0;
    }
    for (Line& line : net.lines) line.fixed_cost = 0;
  }

  void check_limit(const Network& whole, const Plan& plan, const Json& row) {
    Network net = with_sites_given(whole, plan, period_in(whole, row));
    keep_lines(plan_in(plan, period_in(whole, row)), net);
    net.sourcing = Sourcing::kSplit;
    const double before = optimum_of_export(net);
    ease(net, row);
    const double saving = before - optimum_of_export(net);
    EXPECT_LE(saving, row["upper_bound"].get<double>() + 1e-6 * before);
    EXPECT_NEAR(row["value"], saving, 1e-6 * before);
  }

  /// Of a DC, whose outage a capacity of 0 in the period states too.
  void check_outage_over_time(const Network& whole, const CostedPlan& plan, const Json& row) {
    if (row["status"] != "optimal" || row["kind"] != "dc" || may_leave_unmet(whole) || fixes_assignments(whole)) return;
    if (!whole.service_levels.empty() || !whole.flow_limits.empty() || limits_mean_distance(whole)) return;
    Network net = without_stock_or_changes(frozen(whole, plan.plan));
    const int period = period_in(whole, row);
    const int dc =
        static_cast<int>(std::ranges::find(net.dcs, row["site"].get<std::string>(), &Dc::name) - net.dcs.begin());
    force_status_in(period, dc, DcStatus::kOpen, net);
    for (SitePeriod& one : net.dc_periods) one.capacity = one.site == dc && one.period == period ? 0 : one.capacity;
    const double optimum = optimum_of_export(net);
    // Else the customers' products are sourced apart.
    if (optimum < kInfinity) expect_cost(net, running_cost(plan.cost) + row["extra_cost"].get<double>(), optimum);
  }

  /// The plant gets one more unit in the period, and keeps its capacity in the others.
  void check_limit_over_time(const Network& whole, const Plan& plan, const Json& row) {
    if (row["limit"] != "plant_capacity" || !whole.plant_periods.empty() || has_sizes(whole)) return;
    Network net = frozen(whole, plan);
    net.sourcing = Sourcing::kSplit;
    const double before = optimum_of_export(net);
    const auto plant = std::ranges::find(net.plants, row["site"].get<std::string>(), &Plant::name);
    const int site = static_cast<int>(plant - net.plants.begin());
    for (int period = 0; period < count(net.periods); ++period) {
      const DcStatus status = in_period(net, period).plants[site].status;
      std::erase_if(net.plant_periods, [&](const SitePeriod& one) { return one.site == site && one.period == period; });
      net.plant_periods.push_back({site, period, status, plant->capacity + (period == period_in(whole, row) ? 1 : 0)});
    }
    ++plant->capacity;
    EXPECT_NEAR(row["value"].get<double>() * running_factor(net, period_in(whole, row)),
                before - optimum_of_export(net), 1e-6 * before);
  }

  void check_count(Network net, double cost, const Json& row) {
    const auto step = [&](const char* limit, const std::string& group = "") {
      return row["limit"] == limit && row["site"] == group ? 1 : 0;
    };
    const auto ease_counts = [&](auto& settings) {
      if (settings.max_open_dcs) *settings.max_open_dcs += step("max_open_dcs");
      if (settings.max_open_plants) *settings.max_open_plants += step("max_open_plants");
    };
    ease_counts(net);
    net.max_changes += step("max_changes");
    if (step("max_investment") == 1) net.max_investment = kUnlimited;
    net.min_open_dcs = std::max(0, net.min_open_dcs - step("min_open_dcs"));
    for (Period& period : net.periods) {
      ease_counts(period);
      if (period.max_changes) *period.max_changes += step("max_changes");
      if (period.min_open_dcs > 0) *period.min_open_dcs -= step("min_open_dcs");
    }
    for (Group& group : net.groups) {
      group.min_open -= step("group_min_open", group.name);
      if (group.max_open) *group.max_open += step("group_max_open", group.name);
    }
    expect_cost(net, cost - row["value"].get<double>(), optimum_of_export(net));
  }
};

TEST_P(ExplainedByCbc, HasTheFiguresOfForcedSolves) {
  int checked = 0;
  for (int seed = GetParam(); checked < seeds_to_try(1); seed += kKindsOfNetwork) {
    const Network net = network_of_any_kind(seed);
    const Result best = solve(net);
    if (best.plans.empty()) continue;
    ++checked;
    const CostedPlan& plan = best.plans[0];
    const Json explanation = explained(net, plan);
    for (const std::string warning : explanation["warnings"]) {
      // These outages are only probed, so a doubt may stay.
      EXPECT_TRUE(has_storage(net) && fixes_assignments(net) && warning.ends_with("more")) << seed << ": " << warning;
    }
    EXPECT_EQ(count(explanation["site_values"]), site_count(net));
    for (const char* table : {"site_values", "outages", "limit_values"}) {
      for (const Json& row : explanation[table]) {
        SCOPED_TRACE("seed " + std::to_string(seed) + ": " + row.dump());
        if (row.contains("open")) check_site(net, plan.cost.total(), row);
        if (row.contains("load") && has_storage(net)) check_outage_over_time(net, plan, row);
        if (row.contains("load") && !has_storage(net)) check_outage(net, plan.plan, row);
        if (row.value("unit", "") == "sites" || row.value("limit", "") == "max_investment") {
          check_count(net, plan.cost.total(), row);
        } else if (row.contains("unit") && (has_storage(net) || fixes_assignments(net))) {
          check_limit_over_time(net, plan.plan, row);
        } else if (row.contains("unit") && !has_stock(net) && !has_lane_charges(net)) {
          check_limit(net, plan.plan, row);
        }
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, ExplainedByCbc, testing::Range(0, kKindsOfNetwork));
// A longer mean distance lets these serve more of their load.
INSTANTIATE_TEST_SUITE_P(MeanOverServedLoad, ExplainedByCbc, testing::Values(444, 511));

TEST(Explanation, OfTwoRoomyDcsByHand) {
  const Json explanation = explained(two_roomy_dcs());
  const Json& north = explanation["site_values"][0];
  EXPECT_NEAR(north["extra_cost"], 325 - 290, 1e-9);
  EXPECT_EQ(north["load_goes_to"], Json({"South"}));
  const Json& south = explanation["site_values"][1];
  EXPECT_NEAR(south["extra_cost"], 320 - 290, 1e-9);
  EXPECT_EQ(south["load_comes_from"], Json({"North"}));
  ASSERT_EQ(count(explanation["outages"]), 1);
  EXPECT_EQ(explanation["outages"][0]["unserved_load"], 75);
  EXPECT_NEAR(explanation["outages"][0]["extra_cost"], -190, 1e-9) << "only the rent is still paid";
}

TEST(Explanation, AnOutageServesTheMostLoadThatFitsWhateverItCosts) {
  Network net = two_dcs();
  for (Lane& lane : net.customer_leg.lanes) {
    if (lane.origin == 1 && lane.destination == 0) lane.unit_cost = 1e5;
  }
  const Json explanation = explained(net);
  EXPECT_EQ(explanation["site_values"][0]["status"], "infeasible");
  const Json& north = explanation["outages"][0];
  EXPECT_EQ(north["unserved_load"], 25) << "20 and 30 fill South";
  EXPECT_NEAR(north["extra_cost"], 20 * 1e5 + 30 - 100, 1e-6);
}

TEST(Explanation, AnOutageIsExactBesideAHugeUnmetCost) {
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    Network plain = tiny_network(seed, Twist::kNothing);
    for (Dc& dc : plain.dcs) dc.status = DcStatus::kOpen;
    Network net = plain;
    net.customers[0].unmet_cost = 1e12;
    const Json outages = explained(net)["outages"];
    const double best = brute_force(plain);
    for (int dc = 0; dc < count(net.dcs); ++dc) {
      Network without = plain;
      without.dcs[dc].status = DcStatus::kClosed;
      const double extra = brute_force(without) + net.dcs[dc].fixed_cost - best;
      EXPECT_NEAR(outages[dc]["extra_cost"], extra, 1e-6 * best) << seed;
      EXPECT_NEAR(outages[dc]["lower_bound"], extra, 1e-6 * best) << seed;
    }
  }
}

TEST(Explanation, TheOutageOfALineLosesOnlyItsOwnProduct) {
  Network net{.plants = {{"Mill"}, {"Spice line"}},
              .dcs = {{"North"}},
              .customers = {{"Shop"}},
              .products = {{"flour"}, {"spice"}},
              .demand = {{0, 0, 98}, {0, 1, 2}},
              .production = {{0, 0, 1}, {1, 1, 1}}};
  net.plant_leg.lanes = {{0, 0, 1}, {1, 0, 1}};
  net.customer_leg.lanes = {{0, 0, 1}};
  const Json outages = explained(net)["outages"];
  EXPECT_EQ(outages[1]["unserved_load"], 98);
  EXPECT_EQ(outages[2]["unserved_load"], 2);
}

TEST(Explanation, PricesAMinimum) {
  Network net = two_dcs();
  net.sourcing = Sourcing::kSplit;
  net.dcs[1].min_throughput = 40;
  const Json limits = explained(net)["limit_values"];
  ASSERT_EQ(count(limits), 1);
  EXPECT_EQ(limits[0]["limit"], "min_throughput");
  EXPECT_NEAR(limits[0]["value"], 3 - 2, 1e-9);
}

TEST(Explanation, PricesACapacityAndSaysIfThePlanIsNotTheBest) {
  Network net = two_dcs();
  net.sourcing = Sourcing::kSplit;
  net.dcs[0].capacity = 40;
  const Json limits = explained(net)["limit_values"];
  ASSERT_EQ(count(limits), 1);
  EXPECT_EQ(limits[0]["site"], "North");
  EXPECT_NEAR(limits[0]["value"], 3 - 2, 1e-9);

  Plan south_alone{.open_dcs = {1}, .assignments = {{0, 1}, {1, 1}, {2, 1}}};
  const Verdict verdict = evaluate(two_roomy_dcs(), south_alone);
  const Json explanation = explained(two_roomy_dcs(), {south_alone, verdict.cost});
  EXPECT_NEAR(explanation["site_values"][0]["extra_cost"], 290 - 325, 1e-9);
  EXPECT_THAT(explanation["warnings"].dump(), HasSubstr("another plan costs 35 less"));
}

}  // namespace
}  // namespace echelon::test
