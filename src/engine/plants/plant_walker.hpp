#pragma once

#include <memory>

#include "engine/search/walker.hpp"

namespace echelon {

/// The walk over plants for any dense problem. Each step opens, closes or swaps a plant, and then lets the sites and
/// the units follow, by a short site walk at the new plants' own prices. There must be an elite.
std::unique_ptr<Walker> make_plant_walker();

}  // namespace echelon
