#pragma once

#include <string>
#include <vector>

#include "app/study/sweep.hpp"

namespace echelon {

/// The words for Axis::kCo2 and Axis::kDistance.
const std::vector<std::string>& tradeoff_words();
inline Axis tradeoff_axis(int word) { return word == 0 ? Axis::kCo2 : Axis::kDistance; }
inline constexpr int kUsualTradeoffPoints = 6;

/// The plan's CO2, or its mean distance.
double measure_on(Axis axis, const Verifier& verifier, const Plan& plan);

/// Throws InputError unless the network has the measure, and the points are neither too few nor too many.
void require_tradeoff(const Network& network, Axis axis, int points, const Options& options);

/// Up to so many plans, from the cheapest to the cleanest or nearest, each dearer and better on the axis than the one
/// before. If the network has no plan, the sweep has that one run.
Sweep sweep_tradeoff(const Network& network, Axis axis, int points, const StudySetup& setup);

}  // namespace echelon
