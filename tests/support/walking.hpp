#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "engine/walk/walk.hpp"
#include "support/effort.hpp"

namespace echelon::test {

/// All that one walk needs, without a portfolio.
struct LoneWalk {
  LoneWalk(const Problem& problem, std::unique_ptr<Valuer> valuer, std::uint64_t seed,
           const SearchSettings& settings = {})
      : guide(plain_guide(unpriced_costs(problem))), host(seed, settings, true), walk(std::move(valuer)) {}

  void step() { walk.advance(1, kInfinity, turn); }
  void run(const Start& start) {
    for (walk.begin(start, turn); walk.is_under_way();) step();
  }

  Guide guide;
  Outlook outlook{guide};
  Search host;
  DesignBook book;
  Effort effort = unhurried();
  Turn turn{outlook, host, book, effort};
  Walk walk;
};

/// The verifier and the horizon of a network.
struct Translated {
  explicit Translated(Network given, const TranslateOptions& options = {})
      : net(std::move(given)), horizon(make_horizon(verifier, options)) {}

  [[nodiscard]] const Problem& problem() const { return horizon.problems.front(); }

  Network net;
  Verifier verifier{net};
  Horizon horizon;
};

}  // namespace echelon::test
