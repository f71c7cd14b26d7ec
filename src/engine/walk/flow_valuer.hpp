#pragma once

#include <memory>

#include "engine/walk/two_stage.hpp"
#include "engine/walk/walk.hpp"

namespace echelon {

/// Values sites and plants by one min-cost flow for each product. The stages must outlive it.
std::unique_ptr<Valuer> make_flow_valuer(const TwoStage& stages);

}  // namespace echelon
