#pragma once

#include <functional>
#include <vector>

#include "app/study/sweep.hpp"

namespace echelon {

/// Where a study may put DCs.
struct NewDcs {
  bool anywhere = false;  ///< At any customer's place, beside the DCs of the table. Without any DCs, that goes anyway.
  std::string like{};     ///< The DC whose costs and capacity a new one has. Without one it is free, and unlimited.
};

/// Adds a DC at each customer's place, if they are wanted. Where the customers are too many for that, it takes those
/// that best cover the load, with a warning. Throws InputError if places or a rate are missing.
void add_candidates(Network& network, const NewDcs& wanted, const std::function<void(const std::string&)>& on_warning);

/// Throws InputError, which names the option, unless the counts rise and are few enough for one sweep.
void require_count_range(const std::string& option, int fewest, int most);

/// Solves the network with `max_open_dcs` at each count from `fewest` to `most`, each from the plan before it, so that
/// cost never rises. `options.time_limit` is for all of them.
Sweep sweep_dc_counts(Network network, const std::optional<Plan>& today, int fewest, int most, const Options& options,
                      const RunSetup& setup, const std::function<void(int, const Result&)>& on_done);

}  // namespace echelon
