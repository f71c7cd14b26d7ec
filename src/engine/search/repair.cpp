#include "engine/search/repair.hpp"

#include <algorithm>

namespace echelon {
namespace {

class LoadRepair {
 public:
  LoadRepair(const PricedCosts& costs, const std::vector<int>& open, std::vector<int> dc_of)
      : costs_(costs),
        sites_(costs.sites()),
        open_(open),
        dc_of_(std::move(dc_of)),
        load_(sites_.dcs()),
        weight_(sites_.dcs(), 1) {}

  /// False if some customer cannot be placed at all.
  bool place_strays() {
    std::vector<int> strays;
    for (int customer = 0; customer < sites_.customers(); ++customer) {
      int& dc = dc_of_[customer];
      if (std::ranges::find(open_, dc) != open_.end() && reaches(dc, customer)) {
        load_[dc] += sites_.load[customer];
      } else {
        dc = kNone;
        strays.push_back(customer);
      }
    }
    std::ranges::stable_sort(strays, {}, [&](int customer) { return -sites_.load[customer]; });
    const auto room = [&](int dc) { return sites_.capacity[dc] - load_[dc]; };
    for (const int customer : strays) {
      int& best = dc_of_[customer];
      for (const int dc : open_) {
        if (reaches(dc, customer) && (best == kNone || room(dc) > room(best))) best = dc;
      }
      if (best != kNone) load_[best] += sites_.load[customer];
    }
    return std::ranges::find(dc_of_, kNone) == dc_of_.end();
  }

  /// The best move of a customer at a broken DC. Where none helps, those DCs weigh more from then on.
  void step() {
    Move best;
    for (int customer = 0; customer < sites_.customers(); ++customer) {
      if (dc_of_[customer] != kNone) consider_shifts(customer, best);
    }
    for (int customer = 0; customer < sites_.customers() && best.customer == kNone; ++customer) {
      if (dc_of_[customer] != kNone && excess(dc_of_[customer], 0) > 0) consider_swaps(customer, best);
    }
    if (best.customer == kNone) {
      for (const int dc : open_) weight_[dc] += excess(dc, 0) > 0 ? 1 : 0;
      return;
    }
    if (best.partner != kNone) shift(best.partner, dc_of_[best.customer]);
    shift(best.customer, best.dc);
  }

  [[nodiscard]] double total_excess() const {
    double total = 0;
    for (const int dc : open_) total += excess(dc, 0);
    return total;
  }
  [[nodiscard]] const std::vector<int>& dc_of() const { return dc_of_; }

 private:
  struct Move {
    double change = 0;
    int customer = kNone;
    int dc = kNone;
    int partner = kNone;
  };

  [[nodiscard]] bool reaches(int dc, int customer) const { return costs_[dc][customer] < kInfinity; }
  [[nodiscard]] double excess(int dc, double change) const {
    return std::max({0.0, load_[dc] + change - sites_.capacity[dc], sites_.min_load[dc] - load_[dc] - change});
  }
  [[nodiscard]] double change_of(int from, int to, double load) const {
    return weight_[from] * (excess(from, -load) - excess(from, 0)) + weight_[to] * (excess(to, load) - excess(to, 0)) +
           tolerance::kLastDigits * sites_.total_load;
  }

  void consider_shifts(int customer, Move& best) const {
    for (const int dc : open_) {
      if (dc == dc_of_[customer]) continue;
      const double change = change_of(dc_of_[customer], dc, sites_.load[customer]);
      if (change < best.change && reaches(dc, customer)) best = {change, customer, dc};
    }
  }

  void consider_swaps(int customer, Move& best) const {
    const int from = dc_of_[customer];
    for (int partner = 0; partner < sites_.customers(); ++partner) {
      const int to = dc_of_[partner];
      if (to == from || to == kNone) continue;
      const double change = change_of(from, to, sites_.load[customer] - sites_.load[partner]);
      if (change < best.change && reaches(to, customer) && reaches(from, partner))
        best = {change, customer, to, partner};
    }
  }

  void shift(int customer, int dc) {
    load_[dc_of_[customer]] -= sites_.load[customer];
    load_[dc] += sites_.load[customer];
    dc_of_[customer] = dc;
  }

  const PricedCosts& costs_;
  const Distribution& sites_;
  const std::vector<int>& open_;
  std::vector<int> dc_of_;
  std::vector<double> load_;
  std::vector<double> weight_;
};

}  // namespace

bool repair_loads(const PricedCosts& costs, const std::vector<int>& open, std::vector<int>& dc_of,
                  const Deadline& deadline) {
  constexpr int kPatience = 400;
  LoadRepair repair(costs, open, dc_of);
  const bool all_placed = repair.place_strays();
  dc_of = repair.dc_of();
  double least = repair.total_excess();
  for (int idle = 0; least > 0 && idle < kPatience && !deadline.passed(); ++idle) {
    repair.step();
    if (repair.total_excess() >= least * (1 - tolerance::kProof)) continue;
    least = repair.total_excess();
    dc_of = repair.dc_of();
    idle = 0;
  }
  return all_placed && least == 0;
}

}  // namespace echelon
