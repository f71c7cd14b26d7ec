#pragma once

#include <optional>
#include <string>
#include <vector>

#include "echelon/solve.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// One site's outage in one period. The least load goes unserved, and then the cost is least: for that, each unit of
/// unserved load pays a high fine beside its own price. No cost that this class gives out includes the fine.
class Outage {
 public:
  struct Found {
    double unserved = 0;
    double cost = 0;
    std::vector<std::string> takers{};  ///< Of the site's load.
  };

  /// The verifier and the plan are those of the period, and must outlive this object.
  Outage(const Verifier& verifier, const Plan& plan, int site, double running_cost);

  /// A first plan and a bound, from the LP of the plan's sites.
  void probe(std::uint64_t seed, const Deadline& deadline);
  /// A whole solve, which on a small network ends in a proof. It is left out if its time is too short to beat the
  /// probe.
  void solve(Options options);

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const std::optional<Found>& found() const { return found_; }
  /// On the cost of the plans that leave no more unserved.
  [[nodiscard]] std::optional<double> bound() const { return bound_; }
  /// About how much less load another plan might leave unserved.
  [[nodiscard]] double doubtful_load() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  /// With that much added to the price of unserved load.
  [[nodiscard]] Network network_with(double fine) const;
  [[nodiscard]] Found read(const Verifier& fined, const CostedPlan& plan) const;
  [[nodiscard]] Plan start_on(const Network& network) const;
  void take_result(const Verifier& fined, double fine, const Result& result);
  void take_bound(double bound);

  const Verifier* verifier_;
  const Plan* plan_;
  int site_;
  double fine_;
  Status status_ = Status::kNoneFound;
  std::optional<Found> found_;
  std::optional<double> bound_;
  double unserved_if_split_ = 0;
  double probe_seconds_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace echelon
