#pragma once

#include <memory>
#include <vector>

#include "engine/walk/walk.hpp"

namespace echelon {

/// Values a schedule by each period's LP, under every row, and by the cost of its changes. Its choices are the assets.
/// It makes no plans, but notes the feasible schedules for the book, and never goes where any walk has been.
/// `problems` are the horizon's, or coarse forms of them, and dense.
std::unique_ptr<Valuer> make_design_valuer(const Horizon& horizon, std::vector<const Problem*> problems);
/// On the horizon's own problems, which must be dense. The book keeps its values apart from the coarse ones.
std::unique_ptr<Valuer> make_fine_design_valuer(const Horizon& horizon);

}  // namespace echelon
