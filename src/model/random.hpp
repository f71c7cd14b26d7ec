#pragma once

#include <bit>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

namespace echelon {

/// The SplitMix64 finaliser.
constexpr std::uint64_t scramble(std::uint64_t value) {
  value += 0x9E3779B97F4A7C15ULL;
  value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  value = (value ^ (value >> 27U)) * 0x94D049BB133111EBULL;
  return value ^ (value >> 31U);
}

constexpr std::uint64_t combine(std::uint64_t first, std::uint64_t second) {
  return scramble(scramble(first) ^ second);
}

/// The project's own distributions: those of the standard library differ between vendors.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

  std::uint64_t bits() {
    state_ += 0x9E3779B97F4A7C15ULL;
    return scramble(state_);
  }
  /// Uniform in [0, limit).
  int below(int limit) { return static_cast<int>(((bits() >> 32U) * static_cast<std::uint64_t>(limit)) >> 32U); }
  /// Uniform in [low, high].
  int between(int low, int high) { return low + below(high - low + 1); }
  double unit() { return static_cast<double>(bits() >> 11U) * 0x1.0p-53; }
  double uniform(double low, double high) { return low + (high - low) * unit(); }
  bool chance(double probability) { return unit() < probability; }
  /// Close to standard normal, without the transcendental functions whose last bits vary.
  double bell() { return (unit() + unit() + unit() - 1.5) * 2; }

  template <class Value>
  void shuffle(std::vector<Value>& values) {
    for (int last = static_cast<int>(values.size()) - 1; last > 0; --last) {
      std::swap(values[last], values[below(last + 1)]);
    }
  }
  template <class Range>
  const auto& pick(const Range& values) {
    return values[below(static_cast<int>(values.size()))];
  }

 private:
  std::uint64_t state_;
};

/// A random position in a list, the first ones far more often.
inline int draw_position(int size, Random& random) {
  const double place = random.unit();
  return static_cast<int>(place * place * place * size);
}

}  // namespace echelon
