#pragma once

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

// Changes to a network that ask a question of it. Sites are numbered with the DCs first, and then the plants.

/// Gives the site this status in every period.
void force_status(int site, DcStatus status, Network& network);
void force_status_in(int period, int site, DcStatus status, Network& network);

/// Whether its status is anything but optional, in some period.
bool is_forced(const Network& network, int site);

/// With the plan's sites open when it has them open, and all others closed. An open DC may take only the sizes that
/// the plan gives it. Plants stay free to run if nothing depends on which are open.
Network frozen(Network network, const Plan& plan);

/// The site sends nothing, and is paid for as before. Minimums, service levels and the mean distance no longer apply.
void take_out(int site, Network& network);
/// The same in one period alone. The lanes keep their minimum flows, which cannot differ by period.
void take_out_in(int period, int site, Network& network);

/// With the service levels and the mean distance, in all periods.
void drop_minimums(Network& network);

/// Removes every limit on how many DCs or plants are open, and the budget.
void drop_counts(Network& network);

}  // namespace echelon
