#include "engine/joint/climbing_bounder.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "engine/bound/tree.hpp"
#include "model/random.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

/// Facilities that must together cover a whole of 1. The one multiplier is the price of that row.
class Covering final : public Climbable {
 public:
  static constexpr int kFacilities = 8;

  explicit Covering(std::uint64_t seed) {
    Random random(seed);
    for (int at = 0; at < kFacilities; ++at) {
      cost_.push_back(random.between(10, 60));
      cover_.push_back(random.uniform(0.15, 0.45));
    }
  }

  /// By trying every set.
  [[nodiscard]] double optimum(const std::vector<DcStatus>& status) const {
    double least = kInfinity;
    for (unsigned set = 0; set < 1U << kFacilities; ++set) {
      double cost = 0;
      double covered = 0;
      bool is_allowed = true;
      for (int at = 0; at < kFacilities; ++at) {
        const bool is_open = ((set >> at) & 1U) != 0;
        if (status[at] == (is_open ? DcStatus::kClosed : DcStatus::kOpen)) is_allowed = false;
        cost += is_open ? cost_[at] : 0;
        covered += is_open ? cover_[at] : 0;
      }
      if (is_allowed && covered >= 1) least = std::min(least, cost);
    }
    return least;
  }

  [[nodiscard]] Climb::Terrain terrain() const override { return {.scales = scales_, .facilities = kFacilities}; }
  bool restrict_to(const std::vector<DcStatus>& status) override {
    status_ = status;
    return optimum(status) < kInfinity;
  }
  std::vector<double> first_multipliers(const Solution* /*plan*/) override { return {50}; }
  std::vector<double> to_relative(std::vector<double> prices, const Solution* /*plan*/) override { return prices; }
  std::vector<double> to_absolute(std::vector<double> prices) override { return prices; }

  double evaluate(const std::vector<double>& multipliers, bool /*thorough*/) override {
    bound_ = price_ = multipliers[0];
    for (int at = 0; at < kFacilities; ++at) bound_ += is_chosen(at) ? net_cost(at) : 0;
    return bound_;
  }
  void find_slope(std::vector<double>& slope) override {
    slope = {1};
    for (int at = 0; at < kFacilities; ++at) slope[0] -= is_chosen(at) ? cover_[at] : 0;
  }
  [[nodiscard]] std::vector<double> openings() const override {
    std::vector<double> open(kFacilities);
    for (int at = 0; at < kFacilities; ++at) open[at] = is_chosen(at) ? 1 : 0;
    return open;
  }
  [[nodiscard]] double bound_if(int facility, bool open) const override {
    return bound_ + std::max(0.0, open ? net_cost(facility) : -net_cost(facility));
  }
  Work take_work() override { return 1000; }

 private:
  [[nodiscard]] double net_cost(int at) const { return cost_[at] - price_ * cover_[at]; }
  [[nodiscard]] bool is_chosen(int at) const {
    return status_[at] == DcStatus::kOptional ? net_cost(at) < 0 : status_[at] == DcStatus::kOpen;
  }

  std::vector<double> scales_{1};
  std::vector<double> cost_;
  std::vector<double> cover_;
  std::vector<DcStatus> status_;
  double price_ = 0;
  double bound_ = 0;
};

class CoveringBounder final : public ClimbingBounder {
 public:
  explicit CoveringBounder(Covering& covering) : ClimbingBounder({kPace, kPace, kPace}), covering_(covering) {}

  [[nodiscard]] int leaves() const { return leaves_; }

 private:
  static constexpr Climb::Pace kPace{.iterations = 60, .first_step = 0.5, .patience = 3};

  Climbable& set_up(const Deadline& /*deadline*/) override { return covering_; }
  [[nodiscard]] bool has_coarse() const override { return false; }
  std::unique_ptr<Climbable> make_coarse(std::vector<DcStatus>& /*status*/) override { return nullptr; }
  [[nodiscard]] std::vector<double> refine(const Climbable& /*coarse*/,
                                           const std::vector<double>& multipliers) const override {
    return multipliers;
  }
  [[nodiscard]] double level_that_prunes(double known_cost) const override { return known_cost; }
  [[nodiscard]] double stake(int /*facility*/) const override { return 1; }
  void propose(const std::vector<DcStatus>& /*status*/, double /*bound*/, Explored& /*result*/) const override {}
  double bound_leaf(const Node& node, Explored& /*result*/, Effort& /*effort*/) override {
    ++leaves_;
    return covering_.optimum(node.restriction.status);
  }

  Covering& covering_;
  int leaves_ = 0;
};

Node covering_root() {
  return {.restriction = {std::vector(Covering::kFacilities, DcStatus::kOptional)}, .is_root = true};
}

TEST(ClimbingBounder, EndsAtTheOptimumAndNoNodePassesItsOwn) {
  for (int seed = 0; seed < 10; ++seed) {
    Covering covering(seed);
    CoveringBounder bounder(covering);
    const double optimum = covering.optimum(covering_root().restriction.status);
    const auto known = std::make_shared<const Solution>(
        Solution{.open = {}, .site_of = {}, .shares = {}, .flows = {}, .prices = {}, .cost = optimum + 0.5});
    Effort effort = unhurried();
    Tree tree(covering_root());
    while (tree.has_nodes()) {
      const Node node = tree.take(false);
      EXPECT_LE(node.bound, covering.optimum(node.restriction.status) + 1e-9) << seed;
      Explored explored = bounder.explore({{node}, known}, effort);
      tree.finish({node}, std::move(explored.nodes), explored.closed);
    }
    EXPECT_NEAR(tree.bound(), optimum, 1e-9) << seed;
    EXPECT_LT(bounder.leaves(), 16) << "of 256 sets, most are pruned";
  }
}

TEST(ClimbingBounder, ClimbsInSlicesAsFarAsInOneGo) {
  Covering covering(1);
  Effort effort = unhurried();
  const Explored at_once = CoveringBounder(covering).explore({{covering_root()}}, effort);
  ASSERT_EQ(at_once.nodes.size(), 2U);

  CoveringBounder bounder(covering);
  Explored sliced{.nodes = {covering_root()}};
  int slices = 0;
  for (; count(sliced.nodes) == 1; ++slices) sliced = bounder.explore({.nodes = sliced.nodes, .slice = 1}, effort);
  EXPECT_GT(slices, 5);
  ASSERT_EQ(sliced.nodes.size(), 2U);
  EXPECT_EQ(sliced.nodes[0].bound, at_once.nodes[0].bound);
  EXPECT_EQ(sliced.nodes[0].restriction.status, at_once.nodes[0].restriction.status);
}

}  // namespace
}  // namespace echelon::test
