#pragma once

#include <vector>

#include "core/problem/problem.hpp"
#include "core/problem/solution.hpp"
#include "core/problem/translate.hpp"
#include "model/changes.hpp"
#include "model/verify.hpp"

namespace echelon {

// The core problem over time. Each period is a Problem, and all have the same facilities. A *stage* is a run of periods
// with one design: a single period if the design evolves, and all of them if it is fixed. An *opening* is one facility
// in one stage. An *asset* is what opens, closes and changes size: the sites of one DC, or one gate.

struct Asset {
  int first = 0;  ///< Its facility in state 1, which those of the other states follow.
  ChangeCosts changes{};
  bool is_dc = true;

  [[nodiscard]] int facility(int state) const { return first + state - 1; }
  [[nodiscard]] int state_of(int facility) const { return facility - first + 1; }
  [[nodiscard]] Spending spending(int before, int after) const {
    return {changes.between(before, after), is_dc && before != after ? 1.0 : 0.0};
  }
};

/// A quota that can bind, on facilities of several assets.
struct Count {
  std::vector<int> members;  ///< Rising.
  int least = 0;
  int most = 0;
};

struct Stage {
  std::vector<int> periods;
  double discount = 1;            ///< Of the changes at its start.
  std::vector<bool> must_open{};  ///< By asset: at some size.
  std::vector<Count> counts{};
  Spending budget{kInfinity, kInfinity};  ///< With the tolerance that the solver may use.

  [[nodiscard]] bool affords(const Spending& spent) const {
    return spent.money <= budget.money && spent.dcs <= budget.dcs;
  }
};

/// Goods that one store keeps, and another finds.
struct Carry {
  struct End {
    int period;
    int store;
  };

  End from;
  End to;
  double cost;  ///< Of a unit, in the money of the whole horizon.
};

/// By stage: all its open facilities, rising.
using Schedule = std::vector<std::vector<int>>;

struct Horizon {
  /// By period. Those of one stage give each facility the same status.
  std::vector<Problem> problems;
  std::vector<const Network*> networks;  ///< By period, as are the next two.
  std::vector<double> factor;            ///< What its running cost counts for.
  std::vector<int> stage_of;
  std::vector<Stage> stages;
  std::vector<Asset> assets;
  std::vector<int> asset_of;  ///< By facility. kNone for the sites that are always open.
  /// Whether its one problem holds every cost, and all are linear. Any engine can then solve that alone.
  bool is_plain = true;
  bool names_periods = false;  ///< Whether the network's plans have periods.
  /// An asset that one period needs open and another closed, in the same stage, so that there is no plan.
  int torn_asset = kNone;
  std::vector<Carry> carries;  ///< In the order of time.
  bool fixes_assignments = false;

  /// Whether the periods depend on each other even once the schedule is given.
  [[nodiscard]] bool is_tied() const { return fixes_assignments || !carries.empty(); }
  [[nodiscard]] bool has_budget() const;

  [[nodiscard]] int periods() const { return count(problems); }
  [[nodiscard]] int facilities() const { return count(asset_of); }
  /// Pairs of a site and a unit, over all periods.
  [[nodiscard]] double lanes() const;
  [[nodiscard]] int opening(int stage, int facility) const { return stage * facilities() + facility; }
  [[nodiscard]] const std::vector<DcStatus>& status(int stage) const {
    return problems[stages[stage].periods.front()].facilities.status;
  }
  /// By opening.
  [[nodiscard]] std::vector<DcStatus> status() const;
  /// The one of these periods that has the most load.
  [[nodiscard]] int busiest(const std::vector<int>& among) const;
  [[nodiscard]] int busiest() const { return busiest(indices(periods())); }

  /// By asset, with these facilities open.
  [[nodiscard]] std::vector<int> states(const std::vector<int>& open) const;
  [[nodiscard]] std::vector<int> existing_states() const;
  [[nodiscard]] Spending spending(const std::vector<int>& states_before, const std::vector<int>& states_after) const;
  /// With the discounts. Infinite if that breaks the budget.
  [[nodiscard]] double change_cost(const Schedule& schedule) const;
  [[nodiscard]] bool is_open(const Schedule& schedule, int period, int asset) const;
  /// Rising.
  [[nodiscard]] std::vector<int> openings(const Schedule& schedule) const;
  [[nodiscard]] std::vector<int> openings(const Solution& plan) const;
  [[nodiscard]] Schedule schedule(const std::vector<int>& openings) const;
};

/// The verifier must outlive it. Throws as `make_problem` does.
Horizon make_horizon(const Verifier& verifier, TranslateOptions options = {}, const Deadline& deadline = {});

/// The bound from which a node cannot hold a plan cheaper than `cost`.
double pruning_level(const Horizon& horizon, double cost);

/// One plan of those for each period. Null if any is null, or they break the budget. The periods of a stage must have
/// the same design, and tied ones must have been made together.
SharedSolution join_periods(const Horizon& horizon, std::vector<SharedSolution> periods);

/// The solution is of the whole horizon, or if that is plain, of its problem.
Plan to_plan(const Horizon& horizon, const Solution& solution);

}  // namespace echelon
