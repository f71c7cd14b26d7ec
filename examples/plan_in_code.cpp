// Builds a network in code, solves it with progress and cancellation, and reads the plan.

#include <atomic>
#include <echelon/error.hpp>
#include <echelon/solve.hpp>
#include <iostream>

namespace {

echelon::Network make_network() {
  echelon::Network network;
  network.dcs = {{.name = "North", .fixed_cost = 100, .capacity = 50},
                 {.name = "South", .fixed_cost = 120, .capacity = 50}};
  network.customers = {{"Bakery"}, {"Grocer"}, {"Hotel"}};
  network.products = {{"flour"}};
  // Everything refers to positions in those lists: customer, product, quantity.
  network.demand = {{0, 0, 20}, {1, 0, 25}, {2, 0, 30}};
  // DC, customer, cost per unit of weight. A lane that is not listed does not exist.
  network.customer_leg.lanes = {{0, 0, 1}, {0, 1, 2}, {0, 2, 4}, {1, 1, 3}, {1, 2, 1}};
  return network;
}

}  // namespace

int main() {
  const echelon::Network network = make_network();
  std::atomic<bool> cancel = false;
  echelon::Options options;
  options.time_limit = 10;
  options.cancel = &cancel;
  options.on_progress = [&](const echelon::Progress& progress) {
    if (!progress.cost) return;
    std::cerr << progress.seconds << " s: " << *progress.cost << "\n";
    if (progress.seconds > 2) cancel = true;  // Any thread may do this. The result is the best plan so far.
  };
  try {
    const echelon::Result result = echelon::solve(network, options);
    for (const std::string& reason : result.explanation) std::cout << reason << "\n";
    if (result.plans.empty()) return 1;
    std::cout << "cost " << result.plans[0].cost.total() << "\n";
    for (const echelon::Assignment& row : result.plans[0].plan.assignments) {
      std::cout << network.customers[row.customer].name << " from " << network.dcs[row.dc].name << "\n";
    }
  } catch (const echelon::InputError& error) {
    std::cerr << error.what() << "\n";
    return 2;
  }
}
