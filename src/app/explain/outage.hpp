#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/explain/spared_demand.hpp"
#include "echelon/solve.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// One site's outage in one period. The least load goes unserved, and then the cost is least. If the customers cannot
/// all be served as they are sourced, each of their products is sourced by itself, so that a customer keeps those that
/// can still be supplied.
///
/// A fine on unserved load leads the search to good plans. But a proof of a fined total says nothing of the far smaller
/// real cost, so the two aims are proven in turn, and no cost or bound that this class gives out includes the fine.
///
/// With storage, all periods are planned together.
class Outage {
 public:
  struct Found {
    double unserved = 0;  ///< Without the spared demand.
    double cost = 0;
    std::vector<std::string> takers{};  ///< Of the site's load.
    double unserved_of_spared = 0;      ///< In the period of the outage.
  };

  /// The verifier and the plan must outlive this object. They are those of one period, or with storage of all, and
  /// `period` counts among theirs. The running cost is that period's.
  Outage(const Verifier& verifier, const Plan& plan, int period, int site, double running_cost);

  /// A first plan and a bound, from the LP of the plan's sites.
  void probe(std::uint64_t seed, const Deadline& deadline);
  /// The same product by product, where that first plan leaves load unserved. It takes far longer.
  void probe_by_product(std::uint64_t seed, const Deadline& deadline);
  /// A whole solve, which on a small network ends in a proof. It is left out if its time is too short to beat the
  /// probe.
  void solve(Options options);
  /// If not, the probe's answer stands however much time there is.
  [[nodiscard]] bool may_be_solved() const;

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const std::optional<Found>& found() const { return found_; }
  /// On the cost of the plans that leave no more unserved.
  [[nodiscard]] std::optional<double> bound() const { return bound_; }
  /// About how much less load another plan might leave unserved.
  [[nodiscard]] double doubtful_load() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  [[nodiscard]] bool is_over_time() const { return verifier_->periods() > 1; }
  [[nodiscard]] double total_load() const { return verifier_->period(period_).total_load(); }
  void take_probed(const Verifier& fined, std::optional<Plan> plan);
  /// With this price on unserved load, or with 0 at the customers' own.
  [[nodiscard]] Network network_with(double fine) const;
  /// At the customers' own prices.
  [[nodiscard]] Network network_serving_all_but(double most_unserved) const;
  [[nodiscard]] Found read(const Verifier& edited, const CostedPlan& plan) const;
  [[nodiscard]] Plan start() const;
  void take(Found found);
  void take_bound(double bound);
  /// It makes its plan the start of the next.
  Result run(const Network& network, Options& options, double seconds);
  /// Each of these two returns whether its answer is proven.
  bool settle_sourcing(Options& options, const Deadline& deadline);
  bool settle_unserved(Options& options, const Deadline& deadline);

  const Verifier* verifier_;
  const Plan* plan_;
  int period_;
  int site_;
  double fine_;
  SparedDemand spared_;
  bool has_mixed_orders_;  ///< Whether sourcing by product would allow more.
  bool is_by_product_ = false;
  bool drops_all_minimums_ = false;  ///< Since the other periods cannot keep theirs.
  bool has_least_unserved_ = false;
  Status status_ = Status::kNoneFound;
  std::optional<Found> found_;
  std::optional<double> bound_;
  double unserved_if_split_ = 0;
  double probe_seconds_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace echelon
