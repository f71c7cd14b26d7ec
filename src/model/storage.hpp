#pragma once

#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

// What DCs and plants keep from one period for the next. The sites are numbered with the DCs first.
namespace echelon {

/// Whether anything could be kept. That takes several periods, and goods that come from somewhere.
bool has_storage(const Network& network);

/// The period that finds what this one keeps, and the other way round. kNone if there is none.
int period_after(const Network& network, int period);
int period_before(const Network& network, int period);

/// The most load that the site may keep.
double storage_at(const Network& network, int site);
/// Of keeping one unit there.
double keeping_cost(const Network& network, int site, int product);

int site_of(const Network& network, const Stored& row);
Stored stored_at(const Network& network, int site, int product, double quantity);
/// By site.
std::vector<double> stored_loads(const Network& network, const std::vector<Stored>& rows);

/// By product: the most that a plan could keep at the end of any one period.
std::vector<double> most_kept(const Network& network);

/// Gives each period of the plan what the one before has kept.
void carry_over(const Network& network, Plan& plan);
/// The same for a plan that keeps nothing at the end unless it may.
void carry_round(Plan& plan);

/// Whether the `output` of one period's plan is all that its plants make, even if it is empty.
inline bool states_output(const Plan& plan) {
  return !plan.output.empty() || !plan.kept.empty() || !plan.found.empty();
}

}  // namespace echelon
