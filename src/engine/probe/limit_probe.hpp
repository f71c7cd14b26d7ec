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
    int period = 0;
    RowMeaning meaning;     ///< The capacity and the minimum of any DC count as those of a hub.
    double step = 1;        ///< One unit of the limit, in those of its row.
    double most_value = 0;  ///< In the period's own money, as is `value`.
  };

  /// For one period, or for a network whose periods are tied. The deadline must outlive this object. Throws OutOfTime.
  LimitProbe(const Verifier& verifier, const Plan& plan, const Deadline& deadline);
  LimitProbe(const LimitProbe&) = delete;
  LimitProbe& operator=(const LimitProbe&) = delete;

  /// Those that have a price. Easing any other saves nothing.
  [[nodiscard]] const std::vector<Limit>& limits() const { return limits_; }
  /// What one unit saves. Unset if time ran out. Threads may call it side by side.
  [[nodiscard]] std::optional<double> value(const Limit& limit) const;

 private:
  struct Solved {
    double cost = 0;
    std::vector<Duals> duals;  ///< By period.
  };

  /// `problems` stand for those of the horizon. Unset unless it finds a solution.
  [[nodiscard]] std::optional<Solved> solve(const Horizon& horizon, const std::vector<const Problem*>& problems,
                                            std::vector<Duals> hints) const;
  void add_limits(int period, const Plan& plan);
  /// Or kNone.
  [[nodiscard]] int row_of(const Limit& limit) const;
  [[nodiscard]] int site_of_dc(const Limit& limit) const { return dc_sites_[limit.period][limit.meaning.entry]; }
  [[nodiscard]] double price_of(const Limit& limit, const Solved& solved) const;
  [[nodiscard]] double saving(const Limit& limit, const Solved& eased) const;
  [[nodiscard]] std::optional<double> value_of_longer_mean(const Limit& limit) const;

  const Deadline& deadline_;
  Network network_;
  Verifier verifier_{network_};
  Horizon horizon_;
  Schedule schedule_;
  std::vector<std::vector<int>> dc_sites_;  ///< By period and DC.
  Solved present_;
  std::vector<Limit> limits_;
};

}  // namespace echelon
