#include <functional>
#include <new>
#include <string>

#include "cli/console.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

std::string errors_of(const std::function<void()>& action) {
  testing::internal::CaptureStderr();
  action();
  return testing::internal::GetCapturedStderr();
}

TEST(Console, QuietKeepsOnlyTheWarnings) {
  const auto talk = [](bool quiet) {
    cli::Console console(quiet);
    console.show(Progress{.seconds = 1.5, .cost = 2000, .lower_bound = 1900});
    console.note("a note");
    console.warn("a doubt");
  };
  EXPECT_EQ(errors_of([&] { talk(true); }), "warning: a doubt\n");
  EXPECT_EQ(errors_of([&] { talk(false); }),
            "   1.5 s  cost 2,000  bound 1,900  gap 5.000%\na note\nwarning: a doubt\n");
}

TEST(Console, EachKindOfErrorHasItsStatus) {
  const std::string said = errors_of([] {
    EXPECT_EQ(cli::report_error(InputError("first\nsecond"), "rank 1: "), cli::kBadInput);
    EXPECT_EQ(cli::report_error(std::bad_alloc()), cli::kFailure);
    EXPECT_EQ(cli::report_error(OutOfTime()), cli::kNoneFound);
  });
  EXPECT_THAT(said, testing::StartsWith("error: rank 1: first\nerror: rank 1: second\nerror: out of memory\n"));
}

TEST(Console, ALongExplanationIsCutAndCounted) {
  const Result result{.status = Status::kInfeasible, .explanation = std::vector<std::string>(43, "a reason")};
  EXPECT_THAT(errors_of([&] { EXPECT_EQ(cli::report_no_plan(result), cli::kInfeasible); }),
              testing::EndsWith("  - a reason\n  - and 3 more\n"));
}

}  // namespace
}  // namespace echelon::test
