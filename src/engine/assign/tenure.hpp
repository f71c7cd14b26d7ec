#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "model/random.hpp"

namespace echelon {

/// The size of a tabu list. A reactive one grows when the search comes back to a state it has just been in, and
/// sinks back to its base while the search finds new ground.
class Tenure {
 public:
  Tenure(int base, bool reactive) : base_(base), value_(base), reactive_(reactive) {}

  [[nodiscard]] int value() const { return static_cast<int>(std::lround(value_)); }
  /// Varying each entry's stay a little breaks cycles that are longer than the list.
  int draw(Random& random) const {
    return reactive_ ? random.between(value() - value() / 3, value() + value() / 3) : value();
  }

  void on_cycle(int most) {
    if (reactive_) value_ = std::max<double>(base_, std::min<double>(most, value_ * 1.1 + 0.5));
  }
  void on_new_state() { value_ = std::max<double>(base_, value_ * 0.98); }

 private:
  int base_;
  double value_;
  bool reactive_;
};

/// Remembers the hashes of recent states in a fixed table. Older ones are overwritten.
class VisitedStates {
 public:
  explicit VisitedStates(int size_bits) : hashes_(std::size_t{1} << size_bits, 1) {}

  /// True if the state was already there.
  bool visit(std::uint64_t hash) {
    std::uint64_t& entry = hashes_[hash & (hashes_.size() - 1)];
    const bool seen = entry == hash;
    entry = hash;
    return seen;
  }

 private:
  std::vector<std::uint64_t> hashes_;
};

}  // namespace echelon
