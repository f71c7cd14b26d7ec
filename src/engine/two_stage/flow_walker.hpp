#pragma once

#include <memory>

#include "engine/search/walker.hpp"
#include "engine/two_stage/two_stage.hpp"

namespace echelon {

/// The walk over sites and plants together for a two-stage problem, in which every set has its exact cost.
std::unique_ptr<Walker> make_flow_walker(std::shared_ptr<const TwoStage> stages);

}  // namespace echelon
