#include "model/assertion.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace echelon::test {
namespace {

TEST(Assertions, AreOnInTheTests) {
  const auto require_even = [](int number) { ECHELON_ASSERT(number % 2 == 0); };
  require_even(2);
  EXPECT_THAT([&] { require_even(3); }, testing::ThrowsMessage<std::logic_error>(
                                            testing::StartsWith("tests/model/assertion_test.cpp:10: number % 2 == 0")));
}

}  // namespace
}  // namespace echelon::test
