#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "files/io/names.hpp"
#include "files/table/faults.hpp"
#include "files/table/staged_files.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

class Staging : public InScratch {};

TEST_F(Staging, NothingChangesBeforeTheCommitAndNothingIsLeftWithoutOne) {
  put("a.csv", "old");
  put("stale.csv", "old");
  for (const bool commits : {false, true}) {
    StagedFiles files;
    files.add(at("a.csv"), "123456789");
    files.drop(at("stale.csv"));
    EXPECT_EQ(files.checksums().at(at("a.csv")), 0xCBF43926U) << "the check value of CRC-32";
    EXPECT_EQ(text("a.csv"), "old");
    EXPECT_EQ(std::distance(fs::directory_iterator(at("")), {}), 3);
    if (commits) files.commit();
  }
  EXPECT_EQ(text("a.csv"), "123456789");
  EXPECT_EQ(std::distance(fs::directory_iterator(at("")), {}), 1);
}

TEST(Faults, AreGatheredUntilThereAreEnough) {
  Faults faults;
  EXPECT_TRUE(faults.attempt([] {}));
  EXPECT_FALSE(faults.attempt([] { throw InputError("first"); }));
  faults.add("second");
  EXPECT_EQ(input_error([&] { faults.throw_if_any(); }), "first\nsecond");
  const auto flood = [&] {
    for (int fault = 0; fault < 1000; ++fault) faults.add("more");
  };
  EXPECT_THAT(input_error([&] { faults.attempt(flood); }), testing::EndsWith("mend these first"));
}

}  // namespace
}  // namespace echelon::test
