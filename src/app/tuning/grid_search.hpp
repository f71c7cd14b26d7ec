#pragma once

#include <functional>
#include <vector>

#include "echelon/solve.hpp"

namespace echelon {

struct ScoredSizes {
  TabuSizes sizes;
  double score = 0;
};

/// Scores a batch of list sizes, lower being better. Gives none once time is up.
using SizeScorer = std::function<std::vector<double>(const std::vector<TabuSizes>&)>;

/// Searches the list sizes of a deterministic method: the defaults first, then a grid from coarse to fine, and between
/// its points the neighbours of the best sizes so far. Gives all that it tried, best first; among equals, the earlier.
std::vector<ScoredSizes> search_sizes(int dcs, int batch_size, const SizeScorer& score);

}  // namespace echelon
