#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <initializer_list>
#include <string_view>
#include <tuple>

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

TEST(Dates, AreReadInTheirUsualSpellings) {
  for (const char* text :
       {"2026-02-14", "2026-02-14T09:30:00Z", "14.02.2026 09:30", "2/14/26 9:30 AM", "14/02/2026", "14-Feb-26",
        "14FEB2026", "February 14, 2026", "Sat, 14 Feb 2026", "Sat Feb 14 09:30:00 2026", "14. Februar 2026",
        "14 févr. 2026", "14 de febrero de 2026", "20260214", "20260214093000", "2026年2月14日"}) {
    const Date date = read_date(text);
    EXPECT_EQ(std::tuple(date.year, date.quarter, date.month, date.day), std::tuple(2026, 1, 2, 14)) << text;
  }
  for (const char* text : {"Feb-26", "2026-02", "02/2026", "Februar 2026", "202602"})
    EXPECT_EQ(std::pair(read_date(text).year, read_date(text).month), std::pair(2026, 2)) << text;
  EXPECT_EQ(read_date("2026-Q3").quarter, 3);
  EXPECT_EQ(read_date("2026-W07").month, 0);
  EXPECT_EQ(read_date("Market 24").year, 0);
  EXPECT_EQ(read_date("03/04/2026").order, DateOrder::kOpen);
  EXPECT_EQ(read_date("03/04/2026").in_order(DateOrder::kMonthFirst).month, 3);
  EXPECT_EQ(read_date("03.04.2026").in_order(DateOrder::kMonthFirst).month, 4);
}

TEST(DateSpan, TellsAFiscalYearFromSeveralYears) {
  EXPECT_EQ(years_of({"2025-07-01", "2026-06-30"}), std::nullopt);
  EXPECT_EQ(years_of({"01/07/2025", "30/06/2026"}), std::nullopt);
  EXPECT_EQ(years_of({"07/01/2025", "06/30/2026"}), std::nullopt);
  EXPECT_EQ(years_of({"2025-07-01", "2026-08-15"}), std::pair(2025, 2026));
  EXPECT_EQ(years_of({"14-Feb-24", "09-Jun-25"}), std::pair(2024, 2025));
  EXPECT_EQ(years_of({"2024", "2026"}), std::pair(2024, 2026));
  EXPECT_EQ(years_of({"1995", "2080"}), std::nullopt) << "such numbers are no years";
}

}  // namespace
}  // namespace echelon::test
