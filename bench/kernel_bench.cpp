// Each kernel in each instruction set of this processor, at the sizes of a large network.

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "model/random.hpp"

namespace {

constexpr int kCustomers = 1000;
constexpr int kDcs = 100;
constexpr int kOpenDcs = 24;
constexpr int kExchangeList = 16;

std::vector<double> random_row(std::uint64_t seed, double most) {
  echelon::Random random(seed);
  std::vector<double> row(kCustomers);
  for (double& value : row) value = random.uniform(0, most);
  return row;
}

template <class Call>
void add(const std::string& name, const echelon::Kernels& set, Call call) {
  benchmark::RegisterBenchmark((name + "/" + set.name).c_str(), [call](benchmark::State& state) {
    while (state.KeepRunning()) {
      call();
      benchmark::ClobberMemory();
    }
  });
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<double> value = random_row(1, 1);
  const std::vector<double> cost = random_row(2, 8);  // About one customer in twenty gains at a DC.
  const std::vector<double> load = random_row(3, 1);
  std::vector<double> out(kCustomers);
  std::vector<int> found(kCustomers + 1);
  const echelon::GainRow row{value.data(), cost.data(), load.data(), kCustomers};
  const echelon::ExchangeSide a{load.data(), cost.data(), kExchangeList, 0.5, -3, 2};
  const echelon::ExchangeSide b{value.data(), cost.data(), kExchangeList, -0.2, -3, 2};
  for (const char* name : {"scalar", "baseline", "avx2", "avx512"}) {
    const echelon::Kernels* set = echelon::kernels_named(name);
    if (set == nullptr) continue;
    add("best_exchange", *set, [&, set] { benchmark::DoNotOptimize(set->best_exchange(a, b)); });
    add("total_gain", *set, [&, set] { benchmark::DoNotOptimize(set->total_gain(row, 0.1)); });
    add("gains_above", *set, [&, set] { benchmark::DoNotOptimize(set->gains_above(row, 0.1, 0, found.data())); });
    add("cheapest", *set,
        [&, set] { benchmark::DoNotOptimize(set->cheapest(cost.data(), value.data(), 2, kOpenDcs)); });
    add("lower_to", *set, [&, set] { set->lower_to(out.data(), cost.data(), 1, 2, kOpenDcs); });
    add("add_scaled", *set, [&, set] { set->add_scaled(out.data(), cost.data(), 1e-9, kDcs); });
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
