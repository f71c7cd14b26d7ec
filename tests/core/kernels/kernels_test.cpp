#include "core/kernels/kernels.hpp"

#include <gtest/gtest.h>

#include "model/basics.hpp"
#include "model/random.hpp"

namespace echelon::test {
namespace {

/// Everything that one set computes from one random input.
std::vector<double> kernel_results(const Kernels& set, int size) {
  Random random(size);
  const auto row = [&](double padding) {
    std::vector<double> values(padded(size), padding);
    for (int at = 0; at < size; ++at) values[at] = random.uniform(0.1, 9);
    return values;
  };
  const std::vector<double> value = row(0);
  const std::vector<double> load = row(0);
  const std::vector<double> cost = row(kInfinity);
  const GainRow gains{value.data(), cost.data(), load.data(), size};
  std::vector<int> found(size + 1);
  found.resize(set.gains_above(gains, 0.2, -1, found.data()));
  std::vector<double> results = row(0);
  set.lower_to(results.data(), cost.data(), 2, 0.7, padded(size));
  set.add_scaled(results.data(), load.data(), 0.3, size);
  if (size >= kTileUnits) set.subtract_planes(results.data(), load.data(), load.data(), size / kTileUnits);
  results.insert(results.end(), found.begin(), found.end());
  results.push_back(set.total_gain(gains, 0.2));
  results.push_back(set.cheapest(cost.data(), value.data(), 1.5, padded(size)));
  results.push_back(
      set.best_exchange({load.data(), cost.data(), size, 3, -9, 4}, {value.data(), cost.data(), size, -2, -5, 6}));
  return results;
}

TEST(Kernels, EverySetOfThisProcessorGivesTheSameBits) {
  for (const char* name : {"baseline", "avx2", "avx512"}) {
    const Kernels* set = kernels_named(name);
    for (int size = 1; size < 100 && set != nullptr; ++size)
      EXPECT_EQ(kernel_results(*set, size), kernel_results(*kernels_named("scalar"), size)) << name << size;
  }
}

}  // namespace
}  // namespace echelon::test
