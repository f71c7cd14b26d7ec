#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "echelon/solve.hpp"
#include "model/verify.hpp"

namespace echelon {

/// One solve of an edited network. Questions are answered side by side, so each keeps its answer in a place of its own.
struct Question {
  double weight = 1;  ///< For its share of the time.
  std::function<void(Options)> answer;
};

/// The weight of a question whose sites are all to be chosen, against one in which they are given.
inline constexpr double kWeightOfRedesign = 3;

}  // namespace echelon
