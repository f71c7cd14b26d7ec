#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "echelon/error.hpp"
#include "files/io/option_words.hpp"

namespace echelon::test {
namespace {

TEST(OptionWords, NameTheirValuesAndTheOptionAsItWasSpelt) {
  EXPECT_EQ(format_named("format", "tables"), Format::kTables);
  EXPECT_EQ(format_named("format", "pscmp"), Format::kPscmp);
  EXPECT_EQ(decimal_mark_named("decimal", "comma"), DecimalMark::kComma);
  EXPECT_EQ(method_named("method", "paper"), Method::kPaper);
  EXPECT_THAT([] { method_named("--method", "tabu"); },
              testing::ThrowsMessage<InputError>(
                  testing::AllOf(testing::StartsWith("--method"), testing::HasSubstr("portfolio"))));
}

TEST(OptionWords, RefuseNumbersOutOfRange) {
  EXPECT_EQ(checked_seed("seed", 0), 0);
  EXPECT_THROW(checked_seed("seed", -1), InputError);
  EXPECT_EQ(checked_capacity("capacity", std::nullopt), std::nullopt);
  for (const double bad : {-1.0, 2e18, std::nan("")}) EXPECT_THROW(checked_capacity("capacity", bad), InputError);
}

}  // namespace
}  // namespace echelon::test
