#pragma once

#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

/// Carries plans from one network to another that has some of the same names. What that lacks is left out.
class Renumbering {
 public:
  /// It changes nothing.
  Renumbering() = default;
  Renumbering(const Network& from, const Network& to);

  [[nodiscard]] Plan operator()(Plan plan) const;

 private:
  using Positions = std::vector<int>;

  void renumber_sites(Plan& plan) const;
  void renumber_period(Plan& plan) const;

  bool changes_any_ = false;
  Positions dcs_, customers_, plants_, suppliers_, products_, materials_, modes_, lines_;
  std::vector<Positions> sizes_;  ///< By DC.
  Positions earlier_periods_;     ///< By period of `to`.
};

}  // namespace echelon
