#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "files/table/unit_ledger.hpp"

namespace echelon::test {
namespace {

using Ledger = std::vector<std::pair<std::string, Dimension>>;

constexpr Dimension kQuantity{Dimension::Kind::kAmount, Dimension::Stuff::kGoods, Dimension::Per::kPeriod};
constexpr Dimension kCapacity{Dimension::Kind::kAmount, Dimension::Stuff::kLoad, Dimension::Per::kPeriod};
constexpr Dimension kMoneyForAPeriod{Dimension::Kind::kMoney, Dimension::Stuff::kOther, Dimension::Per::kPeriod};

std::vector<std::string> conflicts_of(const Ledger& columns) {
  UnitLedger ledger;
  for (const auto& [header, dimension] : columns)
    ledger.add({"a table", header, "", dimension, read_unit(header, dimension, false)});
  return ledger.conflicts();
}

auto is_one_conflict(const std::string& ending) { return testing::ElementsAre(testing::EndsWith(ending)); }

TEST(UnitLedger, GivesTheFactorThatSettlesAConflict) {
  EXPECT_THAT(conflicts_of({{"quantity (kg)", kQuantity}, {"capacity (t)", kCapacity}}), is_one_conflict("1000"));
  EXPECT_THAT(conflicts_of({{"quantity (per year)", kQuantity}, {"fixed_cost (per month)", kMoneyForAPeriod}}),
              is_one_conflict("12"));
  EXPECT_THAT(conflicts_of({{"fixed_cost (EUR)", kMoneyForAPeriod}, {"fixed_cost (USD)", kMoneyForAPeriod}}),
              is_one_conflict("RATE"));
}

TEST(UnitLedger, AsksForTheFactorBetweenWordsThatMayMeanOneThing) {
  EXPECT_THAT(conflicts_of({{"quantity (t)", kQuantity}, {"capacity (pallets)", kCapacity}}),
              is_one_conflict("FACTOR"));
  EXPECT_THAT(conflicts_of({{"quantity (kg)", kQuantity}, {"capacity (kg)", kCapacity}, {"capacity", kCapacity}}),
              testing::IsEmpty());
}

}  // namespace
}  // namespace echelon::test
