#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string_view>

namespace echelon {

/// Parts of the portfolio that can be left out, to measure what each is worth.
enum class Part : std::uint8_t {
  kPool,
  kBound,
  kTree,
  kWalks,
  kRegions,

  kPolish,     ///< There is no such part, but commands and configs may name it.
  kCrossover,  ///< The joining of plans' regions, and of their periods.
  kCompoundMoves,
  kRecording,
  kLpTree,
  kSubMip
};
inline constexpr std::array<std::string_view, 11> kPartNames{"pool",      "bound",   "tree",      "walks",
                                                             "regions",   "polish",  "crossover", "compound-moves",
                                                             "recording", "lp-tree", "sub-mip"};

class Parts {
 public:
  void leave_out(Part part) { missing_.set(static_cast<std::size_t>(part)); }
  [[nodiscard]] bool has(Part part) const { return !missing_.test(static_cast<std::size_t>(part)); }

 private:
  std::bitset<kPartNames.size()> missing_;
};

}  // namespace echelon
