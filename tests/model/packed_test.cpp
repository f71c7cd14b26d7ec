#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <cstdint>
#include <stdexcept>

#include "model/packed.hpp"

namespace echelon::test {
namespace {

TEST(Unpacker, ReadsWhatWasPackedAndNoMore) {
  constexpr std::int64_t kLarge = (std::int64_t{1} << 53) - 1;
  Packed packed;
  pack(packed, 0.1, -7, true, kLarge);
  pack_list(packed, std::vector<bool>{true, false});
  Unpacker in(packed);
  EXPECT_EQ(in.number(), 0.1);
  EXPECT_EQ(in.index(), -7);
  EXPECT_TRUE(in.flag());
  EXPECT_EQ(static_cast<std::int64_t>(in.number()), kLarge);
  EXPECT_FALSE(in.at_end());
  EXPECT_THAT(in.list<bool>(), testing::ElementsAre(true, false));
  EXPECT_TRUE(in.at_end());
  EXPECT_THROW(in.number(), std::out_of_range);
}

}  // namespace
}  // namespace echelon::test
