// The lanes, cut up so that a change of prices is cheap. Neighbouring units form a *block*, and neighbouring blocks a
// *zone*. A *tile* holds the lanes from one place to one block. Few places are near enough to a block to matter, so a
// tile is made only when it is first asked for.
#pragma once

#include <array>
#include <atomic>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "core/problem/effort.hpp"
#include "core/problem/neighbours.hpp"

namespace echelon {

/// A number for each unit of a block.
using Plane = std::array<double, kTileUnits>;

/// Any thread may use it.
class Tiles {
 public:
  struct Block {
    std::vector<int> units;
    int zone = 0;
    Plane load{};
    std::vector<int> products{};    ///< That any of its units wants.
    std::vector<Plane> quantity{};  ///< For each of those.
  };

  /// Of the first site at the place.
  struct Tile {
    std::vector<Plane> planes;  ///< The cost, and then the amount on each of `rows`.
    std::vector<int> rows;
    std::vector<double> least;  ///< By plane: its least per unit of load.
  };

  Tiles(const Problem& problem, const UnitGroups& zones, Effort& effort);
  ~Tiles();
  Tiles(const Tiles&) = delete;
  Tiles& operator=(const Tiles&) = delete;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] int zones() const { return count(first_block_) - 1; }
  /// Where each zone's blocks begin, and the last ends.
  [[nodiscard]] int first_block(int zone) const { return first_block_[zone]; }
  [[nodiscard]] int place_of(int site) const { return place_of_[site]; }
  /// No lane of the tile costs less per unit of load. Infinite if it has none, and minus infinity if a unit has no
  /// load.
  [[nodiscard]] double floor(int place, int block) const { return floors_[place][block]; }
  [[nodiscard]] double zone_floor(int place, int zone) const { return zone_floors_[place][zone]; }
  [[nodiscard]] bool is_without_lanes(int place) const { return is_without_lanes_[place]; }
  [[nodiscard]] const Tile& tile(int place, int block) const;

 private:
  void add_block(std::vector<int> units, int zone);
  void find_floors(int block);
  [[nodiscard]] Tile make_tile(int place, int block) const;

  const Problem& problem_;
  std::vector<Block> blocks_;
  std::vector<int> first_block_{0};
  std::vector<int> place_of_;
  Matrix floors_;
  Matrix zone_floors_;
  std::vector<bool> is_without_lanes_;
  mutable std::vector<std::atomic<const Tile*>> tiles_;  ///< By place and block. They are owned.
};

}  // namespace echelon
