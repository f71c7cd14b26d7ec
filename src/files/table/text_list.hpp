#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "model/basics.hpp"

namespace echelon {

inline std::uint64_t hash_of(std::string_view text) { return std::hash<std::string_view>{}(text); }

/// Distinct texts, numbered as they come. Its table is flat, since the standard one waits for memory three times for
/// each of millions of cells.
class TextList {
 public:
  /// kNone if it is not there.
  [[nodiscard]] int find(std::string_view text) const {
    const auto hash = static_cast<std::uint32_t>(hash_of(text));
    for (std::size_t at = hash;; ++at) {
      const Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.number == kNone || (slot.hash == hash && texts_[slot.number] == text)) return slot.number;
    }
  }
  /// Of a text that is not there yet.
  int add(std::string_view text) {
    texts_.emplace_back(text);
    if (3 * texts_.size() > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.number != kNone) put(slot);
      }
    }
    put({static_cast<std::uint32_t>(hash_of(text)), count(texts_) - 1});
    return count(texts_) - 1;
  }
  [[nodiscard]] const std::vector<std::string>& all() const { return texts_; }
  [[nodiscard]] int size() const { return count(texts_); }
  [[nodiscard]] const std::string& operator[](int number) const { return texts_[number]; }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int number = kNone;
  };
  void put(const Slot& slot) {
    std::size_t at = slot.hash;
    while (slots_[at & (slots_.size() - 1)].number != kNone) ++at;
    slots_[at & (slots_.size() - 1)] = slot;
  }

  std::vector<std::string> texts_;
  std::vector<Slot> slots_ = std::vector<Slot>(8);  ///< A power of two.
};

}  // namespace echelon
