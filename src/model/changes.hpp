#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

// What it costs to open, close and resize sites. A site's *state* is 0 while it is closed, and else 1 + the position of
// its size, or 1 if it has no sizes. The sites are numbered with the DCs first, and then the plants.

inline constexpr int kShut = 0;

struct ChangeCosts {
  int existing = kShut;            ///< The state before the plan.
  std::vector<double> opening{0};  ///< By state: from nothing.
  std::vector<double> closing{0};  ///< By state: to nothing.

  [[nodiscard]] int states() const { return static_cast<int>(opening.size()); }
  [[nodiscard]] bool are_none() const;
  [[nodiscard]] double to_grow(int before, int after) const { return std::max(0.0, opening[after] - opening[before]); }
  [[nodiscard]] double to_shrink(int before, int after) const {
    return std::max(0.0, closing[before] - closing[after]);
  }
  [[nodiscard]] double between(int before, int after) const {
    return to_grow(before, after) + to_shrink(before, after);
  }
};

/// What the changes at the start of one period come to, or the most that they may.
struct Spending {
  double money = 0;
  double dcs = 0;  ///< That open, close or change size.

  Spending& operator+=(const Spending& more) {
    money += more.money;
    dcs += more.dcs;
    return *this;
  }
};

Spending budget_in(const Network& network, int period);
/// In any period.
bool has_budget(const Network& network);
void drop_budget(Network& network);

/// By site.
std::vector<ChangeCosts> change_costs(const Network& network);

/// Whether any change costs something.
bool has_change_costs(const Network& network);

/// Whether a plan's changes are worth a table of their own.
bool changes_matter(const Network& network);
/// Multiplies every cost of opening and closing, and `max_investment` with them.
void scale_changes(double factor, Network& network);

/// Every plan stays feasible.
Network without_stock_or_changes(Network network);

inline int state_of_size(int size) { return size == kAbsent ? 1 : 1 + size; }

/// By site, in a plan for one period of a network without periods.
std::vector<int> site_states(const Network& network, const Plan& plan);

/// The same in one period of any network. A plant's status in the period counts, which the network's own may not be.
std::vector<int> site_states_in(const Network& network, const Plan& plan, int period);

inline int site_count(const Network& network) { return static_cast<int>(network.dcs.size() + network.plants.size()); }
inline bool is_plant(const Network& network, int site) { return site >= static_cast<int>(network.dcs.size()); }
/// "dc" or "plant".
inline const char* site_kind(const Network& network, int site) { return is_plant(network, site) ? "plant" : "dc"; }
const std::string& site_name(const Network& network, int site);
/// Such as "DC 'Lyon'".
std::string site_words(const Network& network, int site);
/// Empty for a site without sizes, or one that is closed.
std::string_view size_name(const Network& network, int site, int state);

/// A site that is in another state than before the period.
struct SiteChange {
  int period;
  int site;
  int before;
  int after;
  double opening;  ///< Its cost, like the next, without the period's discount.
  double closing;

  [[nodiscard]] double cost() const { return opening + closing; }
};

Spending spending_of(const Network& network, std::span<const SiteChange> changes);

/// "opens", "closes" or "resizes".
std::string_view change_word(const SiteChange& change);

}  // namespace echelon
