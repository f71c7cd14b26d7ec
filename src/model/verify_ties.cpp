// The verifier's checks of what ties one period to another: storage, the budget, and fixed assignments.

#include <algorithm>
#include <cmath>
#include <map>

#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "model/tolerance.hpp"
#include "model/verify.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// Shares, by DC and plant.
using Sources = std::map<std::pair<int, int>, double>;

bool are_same_sources(Sources one, const Sources& other) {
  for (const auto& [source, share] : other) one[source] -= share;
  return std::ranges::all_of(one, [](const auto& entry) { return std::abs(entry.second) <= tolerance::kLimit; });
}

}  // namespace

void Verifier::check_storage(const Plan& plan, Verdict& verdict) const {
  if (plan.kept.empty() && plan.found.empty()) return;
  for (const Stored& row : plan.kept)
    verdict.cost.storage += row.quantity * keeping_cost(network_, site_of(network_, row), row.product);
  std::vector<bool> has_goods(site_count(network_));
  for (const std::vector<Stored>* rows : {&plan.kept, &plan.found}) {
    for (const Stored& row : *rows) has_goods[site_of(network_, row)] = true;
  }
  const std::vector<int> states = site_states(network_, plan);
  const std::vector<double> loads = stored_loads(network_, plan.kept);
  for (int site = 0; site < count(states); ++site) {
    const double most = storage_at(network_, site);
    if (has_goods[site] && states[site] == kShut)
      violate(verdict, "{} has goods in storage, but is closed", site_words(network_, site));
    if (exceeds(loads[site], most))
      violate(verdict, "{} keeps a load of {}, which is {} over its storage of {}", site_words(network_, site),
              readable(loads[site]), readable(loads[site] - most), readable(most));
  }
}

void Verifier::check_carrying(const Plan& plan, int at, Verdict& verdict) const {
  const Plan& own = plan_in(plan, at);
  if (!own.kept.empty() && period_after(network_, at) == kNone)
    violate(verdict, "goods are left in storage at the end, and cycle is not set");
  const int before = period_before(network_, at);
  if (before == kNone ? !own.found.empty() : own.found != plan_in(plan, before).kept)
    leave_uncosted(verdict, "the goods that are found in storage are not those that were kept");
}

void Verifier::check_budget(std::span<const SiteChange> own, int at, Verdict& verdict) const {
  const Spending spent = spending_of(network_, own);
  const Spending most = budget_in(network_, at);
  if (exceeds(spent.money, most.money))
    violate(verdict, "the changes cost {}, which is {} over the max_investment of {}", readable(spent.money),
            readable(spent.money - most.money), readable(most.money));
  if (spent.dcs > most.dcs)
    violate(verdict, "it changes {}, and max_changes is {}", counted(spent.dcs, "DC"), readable(most.dcs));
}

void Verifier::check_same_sources(const Plan& plan, Verdict& verdict) const {
  struct Seen {
    int period;
    Sources sources;
    bool is_told = false;
  };
  std::map<std::pair<int, int>, Seen> first;
  for (int at = 0; at < count(plan.periods); ++at) {
    std::vector<Assignment> rows = plan.periods[at].assignments;
    std::ranges::stable_sort(rows, {}, &Assignment::customer);
    for (int customer = 0; customer < count(network_.customers); ++customer) {
      for (const int product : period(at).sourced_as(customer)) {
        const int sample = period(at).demand(customer, product).front().product;
        Sources sources;
        for (const Assignment& row : rows_with(rows, &Assignment::customer, customer)) {
          if (row.product == kAnyItem || row.product == sample) sources[{row.dc, row.plant}] += row.share;
        }
        Seen& seen = first.try_emplace({customer, product}, Seen{at, sources}).first->second;
        if (are_same_sources(std::move(sources), seen.sources) || std::exchange(seen.is_told, true)) continue;
        violate(verdict, "customer {} has other sources in period {} than in {}, but assignments are fixed",
                quote(network_.customers[customer].name), quote(network_.periods[at].name),
                quote(network_.periods[seen.period].name));
      }
    }
  }
}

}  // namespace echelon
