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
  /// Its least time, in probes. A solve that chooses sites needs several times as long as a probe to do better. Where
  /// time is too short for that, it is wiser to answer only the first questions.
  double least_probes = 4;
};

/// The weight of a question whose sites are all to be chosen, against one in which they are given.
inline constexpr double kWeightOfRedesign = 3;

}  // namespace echelon
