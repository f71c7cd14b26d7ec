#pragma once

#include <map>
#include <utility>
#include <vector>

#include "app/report/json.hpp"
#include "model/verify.hpp"

namespace echelon {

/// By site, over all periods: what each DC sends, and the capacity that each plant uses.
std::vector<double> loads_of_sites(const Verifier& verifier, const Plan& plan);

/// How load has moved between sites from one plan to another. Between DCs that deliver, it follows the customers.
/// Between hubs or plants, it is what each sends more or less in all.
class LoadShift {
 public:
  LoadShift() = default;
  LoadShift(const Verifier& verifier, const Plan& before, const Plan& after);

  /// The names of those that get a fair part of the load of a site that now has none, most first.
  [[nodiscard]] Json takers_of(const Network& network, int site) const { return partners(network, site, true); }
  /// Likewise of those that lose load to a site that had none.
  [[nodiscard]] Json givers_to(const Network& network, int site) const { return partners(network, site, false); }

 private:
  [[nodiscard]] Json partners(const Network& network, int site, bool has_left) const;

  std::vector<double> before_;  ///< By site, as is the next.
  std::vector<double> after_;
  std::map<std::pair<int, int>, double> moved_;  ///< Customers' load, by the DCs before and after.
};

}  // namespace echelon
