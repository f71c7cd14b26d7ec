#include "engine/relax/site_relaxation.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// Each of the three customers of `two_dcs` is worth 100. They gain 80, 50 and -20 at North, and 0, 25 and 70 at South.
class AtAHundred final : public SiteRelaxation {
 public:
  explicit AtAHundred(const Problem& problem) : SiteRelaxation(problem.distribution, true), problem_(problem) {}

  using SiteRelaxation::bound_with;
  using SiteRelaxation::reserve;
  using SiteRelaxation::restrict_sites;

  double bound() {
    Effort effort = unhurried();
    return choose(sum(values_), sum(values_), true, effort);
  }

 private:
  GainRow gains(int site, Effort& /*effort*/) const override {
    return {values_.data(), problem_.outbound[site], distribution().load.data(), count(values_)};
  }
  void name_units(int /*site*/, std::vector<Pick>& /*picks*/) const override {}
  [[nodiscard]] double opening_cost(int site) const override { return distribution().fixed_cost[site]; }
  [[nodiscard]] double floor_price(int /*site*/) const override { return 0; }

  const Problem& problem_;
  std::vector<double> values_{100, 100, 100};
};

TEST(SiteRelaxation, OpensEnoughForTheLoadAndFillsEachKnapsack) {
  const Problem problem = make_problem(two_dcs());
  AtAHundred relaxation(problem);
  ASSERT_TRUE(relaxation.restrict_sites(problem.distribution.status));
  EXPECT_NEAR(relaxation.bound(), 300 + (100 - 130) + (120 - 70), 1e-3);
  EXPECT_THAT(relaxation.open(), testing::UnorderedElementsAre(0, 1));

  relaxation.allow_splitting();
  EXPECT_NEAR(relaxation.bound(), 300 + (100 - 130) + (120 - 70 - 20), 1e-3);

  AtAHundred fuller(problem);
  ASSERT_TRUE(fuller.restrict_sites(problem.distribution.status));
  fuller.reserve(0, 10);
  EXPECT_NEAR(fuller.bound(), 300 + (100 - 80) + (120 - 70), 1e-3) << "North has room for only one";
}

TEST(SiteRelaxation, SaysWhatTheOtherChoiceOfASiteWouldCost) {
  Network net = two_roomy_dcs();
  net.max_open_dcs = 1;
  const Problem limited = make_problem(net);
  EXPECT_FALSE(AtAHundred(limited).restrict_sites({DcStatus::kOpen, DcStatus::kOpen}));

  const Problem problem = make_problem(two_roomy_dcs());
  AtAHundred relaxation(problem);
  ASSERT_TRUE(relaxation.restrict_sites(problem.distribution.status));
  EXPECT_NEAR(relaxation.bound(), 300 - 30, 1e-3);
  EXPECT_THAT(relaxation.open(), testing::ElementsAre(0));
  EXPECT_NEAR(relaxation.bound_with(1, true), 300 - 30 + 25, 1e-3);
  EXPECT_NEAR(relaxation.bound_with(1, false), 300 - 30, 1e-3);
}

}  // namespace
}  // namespace echelon::test
