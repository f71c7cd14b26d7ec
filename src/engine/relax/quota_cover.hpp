#pragma once

#include <vector>

#include "engine/relax/cover.hpp"

namespace echelon {

/// The choice under nested counts. Only the capacity is relaxed: at each price on it, the counts are met exactly.
class QuotaCover final : public SiteChoice {
 public:
  /// The items are the optional sites of `status`, in order. `needed` is beyond the capacity of the open ones.
  void reset(const Distribution& distribution, const std::vector<DcStatus>& status, double needed);
  const Result& solve(const std::vector<double>& value) override;
  [[nodiscard]] double reduced(int item, double value) const override;

 private:
  struct Probe {
    Quotas::Choice choice;
    double value = 0;
    double capacity = 0;
  };

  Probe probe(const std::vector<double>& value, double price, double value_weight = 1);

  const Distribution* distribution_ = nullptr;
  std::vector<DcStatus> status_;
  std::vector<int> sites_;
  double needed_ = 0;
  std::vector<double> threshold_;
  Result result_;
};

}  // namespace echelon
