#pragma once

#include <string>
#include <vector>

#include "app/study/sweep.hpp"

namespace echelon {

/// The words for the axes from Axis::kCo2 on.
const std::vector<std::string>& tradeoff_words();
inline Axis tradeoff_axis(int word) { return static_cast<Axis>(static_cast<int>(Axis::kCo2) + word); }

inline int usual_points(Axis axis) { return axis == Axis::kChanges ? 12 : 6; }

/// Throws InputError unless the network has the measure, and the points are neither too few nor too many.
void require_tradeoff(const Network& network, Axis axis, int points, const Options& options);

/// Up to so many plans, from the cheapest to the cleanest or nearest, each dearer and better on the axis than the one
/// before; or those of `sweep_changes`. If the network has no plan, the sweep has that one run.
Sweep sweep_tradeoff(const Network& network, Axis axis, int points, const StudySetup& setup);

}  // namespace echelon
