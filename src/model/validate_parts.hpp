// What the files that validate a network share.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "echelon/error.hpp"
#include "echelon/network.hpp"
#include "model/limits.hpp"

namespace echelon {

inline bool is_amount(double value) { return value >= 0 && value <= limits::kLargestNumber; }
inline bool is_limit(double value) { return value == kUnlimited || is_amount(value); }
inline bool is_measure(double value) { return value == kUnknown || is_amount(value); }
inline bool is_index(int index, int size) { return index >= 0 && index < size; }
inline bool is_index_or_absent(int index, int size) { return index == kAbsent || is_index(index, size); }

template <class Row, class Test>
void require_each(std::string_view table, const std::vector<Row>& rows, const Test& is_sound) {
  const auto bad = std::ranges::find_if_not(rows, is_sound);
  if (bad == rows.end()) return;
  throw InputError(fmt::format("{}[{}] has an index out of range, or a number that is negative or too large", table,
                               bad - rows.begin()));
}

/// The legs, with their tariffs, orders and duties, and whether they can be held against the service limits.
void validate_freight(const Network& net);

}  // namespace echelon
