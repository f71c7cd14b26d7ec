#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <initializer_list>
#include <string_view>

#include "files/table/dates.hpp"

namespace echelon::test {
namespace {

std::optional<std::pair<int, int>> years_of(std::initializer_list<std::string_view> dates) {
  DateSpan span;
  for (const std::string_view date : dates) EXPECT_TRUE(span.add(date)) << date;
  return span.years();
}

TEST(Dates, HaveTheirYearInAnyCommonOrder) {
  for (const char* date : {"2026-01-31", "31.01.2026", "1/31/26", "20260131", "202601", "Q1 2026", "FY26"})
    EXPECT_EQ(year_of(date), 2026) << date;
  for (const char* other : {"", "Leeds", "12", "4711"}) EXPECT_EQ(year_of(other), std::nullopt) << other;
}

TEST(DateSpan, TellsAFiscalYearFromSeveralYears) {
  EXPECT_EQ(years_of({"2025-07-01", "2026-06-30"}), std::nullopt);
  EXPECT_EQ(years_of({"01/07/2025", "30/06/2026"}), std::nullopt);
  EXPECT_EQ(years_of({"07/01/2025", "06/30/2026"}), std::nullopt);
  EXPECT_EQ(years_of({"2025-07-01", "2026-08-15"}), std::pair(2025, 2026));
  EXPECT_EQ(years_of({"2024", "2026"}), std::pair(2024, 2026));
  EXPECT_EQ(years_of({"1995", "2080"}), std::nullopt) << "such numbers are no years";
}

}  // namespace
}  // namespace echelon::test
