#include "app/explain/outages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "app/report/summary.hpp"
#include "model/changes.hpp"
#include "model/cost_parts.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "model/words.hpp"
#include "solver/side_by_side.hpp"

namespace echelon {
namespace {

/// Whole customers seldom fill the room as exactly as split ones. Up to this share of the site's load is put down to
/// that.
constexpr double kLoadWorthDoubting = 0.01;

}  // namespace

Outages::Outages(const Verifier& verifier, const Plan& plan) : verifier_(verifier) {
  const bool is_tied = has_storage(verifier.network());
  const Verdict verdict = verifier.verify(plan);
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const Plan& part = plan_in(plan, period);
    const double cost = running_cost(verdict.period_costs.empty() ? verdict.cost : verdict.period_costs[period]);
    const std::vector<int> states = site_states(own.network(), part);
    const std::vector<double> loads = loads_of_sites(own, part);
    for (int site = 0; site < count(states); ++site) {
      if (states[site] != kShut)
        rows_.push_back({period, site, loads[site], is_tied ? running_cost(verdict.cost) : cost,
                         is_tied ? Outage(verifier, plan, period, site, cost) : Outage(own, part, 0, site, cost)});
    }
  }
  busiest_first_ = indices(count(rows_));
  std::ranges::stable_sort(busiest_first_, std::greater{}, [&](int at) { return rows_[at].load; });
}

void Outages::probe(const Options& options, const Deadline& deadline) {
  for (const auto look : {&Outage::probe, &Outage::probe_by_product}) {
    side_by_side(count(rows_), options.threads, [&](int at) {
      if (!deadline.passed()) (rows_[busiest_first_[at]].outage.*look)(combine(options.seed, at), deadline);
    });
  }
}

std::vector<Question> Outages::questions() {
  std::vector<Question> all;
  all.reserve(rows_.size());
  const double share_of_horizon = 1.0 / verifier_.periods();
  for (const int at : busiest_first_) {
    const bool is_answered = rows_[at].outage.found().has_value();
    all.push_back({.weight = share_of_horizon,
                   .answer = [this, at](Options options) { rows_[at].outage.solve(std::move(options)); },
                   .least_looks = is_answered ? 0 : share_of_horizon});
  }
  return all;
}

Json Outages::rows() const {
  const Network& network = verifier_.network();
  Json rows = Json::array();
  for (const Row& one : rows_) {
    Json& row = rows.emplace_back(Json{{"kind", site_kind(network, one.site)},
                                       {"site", site_name(network, one.site)},
                                       {"load", one.load},
                                       {"status", name_of(one.outage.status())}});
    // Without periods, or with storage, the costs are already those of the whole plan.
    const double factor = network.periods.empty() || has_storage(network) ? 1 : running_factor(network, one.period);
    const auto extra = [&](double cost) { return factor * (cost - one.running_cost); };
    if (const std::optional<Outage::Found>& found = one.outage.found()) {
      row["extra_cost"] = extra(found->cost);
      row["unserved_load"] = found->unserved + found->unserved_of_spared;
      row["load_goes_to"] = found->takers;
    }
    if (const std::optional<double> bound = one.outage.bound()) row["lower_bound"] = extra(*bound);
    if (!network.periods.empty()) row["period"] = network.periods[one.period].name;
  }
  return rows;
}

std::vector<std::string> Outages::warnings() const {
  std::vector<std::string> all;
  int doubtful = 0;
  double most_doubt = 0;
  bool would_time_help = false;
  for (const Row& one : rows_) {
    for (const std::string& warning : one.outage.warnings())
      all.push_back("in the outage of " + quote(site_name(verifier_.network(), one.site)) + ", " + warning);
    if (one.load == 0 || one.outage.doubtful_load() <= kLoadWorthDoubting * one.load) continue;
    ++doubtful;
    would_time_help |= one.outage.may_be_solved();
    most_doubt = std::max(most_doubt, one.outage.doubtful_load());
  }
  if (doubtful > 0)
    all.push_back(fmt::format("in {} of the outages, another plan may serve more load, at most about {} more{}",
                              doubtful, readable(most_doubt),
                              would_time_help ? "; a longer time limit may find it" : ""));
  return all;
}

}  // namespace echelon
