#pragma once

#include <optional>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "engine/assign/design.hpp"
#include "model/verify.hpp"

namespace echelon {

// What easing a limit saves while the plan's sites stay, from the LP in which customers may be split. That cost is
// convex in each limit, so the limit's price bounds the saving, and a second LP at the eased limit gives the saving.

class LimitProbe {
 public:
  struct Limit {
    RowMeaning meaning;  ///< The capacity and the minimum of any DC count as those of a hub.
    double step = 1;     ///< One unit of the limit, in those of its row.
    double most_value = 0;
  };

  /// For one period. The deadline must outlive this object. Throws OutOfTime.
  LimitProbe(const Verifier& verifier, const Plan& plan, const Deadline& deadline);
  LimitProbe(const LimitProbe&) = delete;
  LimitProbe& operator=(const LimitProbe&) = delete;

  /// Those that have a price. Easing any other saves nothing.
  [[nodiscard]] const std::vector<Limit>& limits() const { return limits_; }
  /// What one unit saves. Unset if time ran out. Threads may call it side by side.
  [[nodiscard]] std::optional<double> value(const Limit& limit) const;

 private:
  void add_limits(const Verifier& verifier, const Plan& plan);
  [[nodiscard]] int site_of_dc(int dc) const { return problem_.places[dc].front(); }
  /// Or kNone.
  [[nodiscard]] int row_of(const RowMeaning& meaning) const;
  [[nodiscard]] std::optional<double> value_of_longer_mean() const;
  [[nodiscard]] double price_of(const RowMeaning& meaning, const Duals& duals) const;

  const Deadline& deadline_;
  Network network_;
  Problem problem_;
  Design design_;
  double cost_ = 0;
  std::vector<Limit> limits_;
};

}  // namespace echelon
