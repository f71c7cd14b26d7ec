#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/walk/search.hpp"
#include "engine/walk/site_tabu.hpp"

namespace echelon {

/// Where a walk begins. Both parts may be partial or break limits. Without any openings, it begins afresh.
struct Start {
  std::vector<int> open{};
  std::vector<int> site_of{};
};

/// What a walk works with during one slice.
struct Turn {
  const Outlook& outlook;
  Search& host;  ///< Whose list sizes, orderings and random numbers it uses, and which keeps its steps and plans.
  const DesignBook& book;
  Effort& effort;
  int moves_at_once = 1;  ///< That may be valued side by side, without the cutoffs that each would give the next.
  DesignBook::Notes notes{};
};

/// The part of a walk that suits one kind of problem: it knows what openings are worth, and which moves are promising.
class Valuer {
 public:
  /// Where it is.
  struct Stand {
    std::uint64_t hash = 0;
    double value = kInfinity;  ///< With penalties, if it is not feasible.
    int open = 0;              ///< Of the choices.
  };

  virtual ~Valuer() = default;
  /// Completes the start in the host's order of sites, and values it. Gives the number of choices that its moves name,
  /// or nothing if it fails.
  virtual std::optional<int> begin(const Start& start, Turn& turn) = 0;
  /// Makes the best move that is not tabu, or that aspires. That may be a move of nothing. Empty to end the walk.
  virtual std::optional<SiteMove> step(SiteTabu& tabu, Turn& turn) = 0;
  [[nodiscard]] virtual Stand stand() const = 0;
  /// After the start and each move: records the step, and keeps what is worth a plan.
  virtual void arrive(const SiteTabu& tabu, MoveKind kind, Turn& turn) = 0;
  /// At the end of each slice.
  virtual void pause(bool /*ends*/, Turn& /*turn*/) {}
  /// Steps without gain, at most. A longer walk climbs out of deeper valleys, and leaves time for fewer starts.
  [[nodiscard]] virtual int patience() const = 0;
};

/// The tabu walk over openings. It works in counted slices, and may begin again any number of times.
class Walk {
 public:
  explicit Walk(std::unique_ptr<Valuer> valuer) : valuer_(std::move(valuer)) {}

  void begin(const Start& start, Turn& turn);
  /// Until the budget is spent, or it has stalled. It is given up sooner while its best value is above `far_behind`.
  void advance(Work budget, double far_behind, Turn& turn);

  [[nodiscard]] bool is_under_way() const { return is_under_way_; }
  /// Of this walk or the last. Infinite if it could not begin.
  [[nodiscard]] double best_value() const { return tabu_.best_value(); }

 private:
  void arrive(MoveKind kind, Turn& turn);

  std::unique_ptr<Valuer> valuer_;
  SiteTabu tabu_{0, {}};
  bool is_under_way_ = false;
};

/// Each asset's course from `first`, or with the chance `mixed` from `second`, and with the chance `dropped` none.
std::vector<int> blend(const Horizon& horizon, const std::vector<int>& first, const std::vector<int>& second,
                       double mixed, double dropped, Random& random);
/// `onto`, with each asset whose course differs between `before` and `after` as the latter has it.
std::vector<int> rebased(const Horizon& horizon, const std::vector<int>& before, const std::vector<int>& after,
                         const std::vector<int>& onto);

}  // namespace echelon
