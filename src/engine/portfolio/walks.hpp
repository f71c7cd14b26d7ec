#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "engine/portfolio/board.hpp"

namespace echelon {

/// How walks with one valuer are run.
struct Habits {
  Activity activity;
  Work slice;           ///< Shorter ones share news sooner, and take the lock more often.
  double fresh_chance;  ///< More walks from nothing find other valleys, and fewer search around the leads.
  int fewest_leads;     ///< Drawing from fewer would soon make all walks alike.
  double mix_chance;    ///< Of a second lead.
  double most_dropped;  ///< Of a start's assets.
};

/// The subsolver that walks with one valuer, on any search that is idle. A walk under way is finished before another
/// begins, the best first. It begins at a given start, at a blend of two leads, or afresh.
class Walks : public Subsolver {
 public:
  /// The one that `leads` makes the first plan, and takes the starts from outside.
  Walks(
      Board& board, const Habits& habits, double share, bool leads,
      std::function<std::unique_ptr<Valuer>()> make_valuer, std::function<bool()> is_ready = [] { return true; });

  Claim claim() override;
  Task take(int cores) override;

 protected:
  struct Walker {
    std::unique_ptr<Walk> walk;
    SearchSettings settings;
    Lead origin;  ///< The lead that it began near, if any.
    bool tries_suggestion = false;
  };

  [[nodiscard]] double share() const;
  [[nodiscard]] Board& board() const { return board_; }
  [[nodiscard]] Walker& walker(int search) { return walkers_[search]; }
  std::vector<int> blended(const std::vector<int>& first, const std::vector<int>& second, Random& random) const;

  virtual std::optional<Start> take_suggestion() { return std::nullopt; }
  virtual Start choose_start(int search);
  virtual void merge(int search, DesignBook::Notes notes, Work work);

 private:
  [[nodiscard]] Work head_start() const;

  Board& board_;
  Habits habits_;
  double share_;
  bool leads_;
  std::function<std::unique_ptr<Valuer>()> make_valuer_;
  std::function<bool()> is_ready_;
  std::vector<Walker> walkers_;  ///< By search.
};

/// The walks over designs, and the dives that give them starts.
void add_design_walks(Board& board, Subsolvers& subsolvers);

}  // namespace echelon
