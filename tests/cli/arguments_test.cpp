#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

class CommandArguments : public InScratch {
 protected:
  static cli::Arguments parsed(std::vector<std::string> operands, const std::vector<std::string>& words) {
    cli::po::options_description options;
    options.add_options()("threads", cli::takes<int>("N"), "")("out", cli::takes<std::string>("DIR"), "")(
        "config", cli::takes<std::string>("FILE"), "")("set", cli::takes<std::vector<std::string>>("KEY=VALUE"), "");
    cli::Arguments arguments("try", std::move(operands), "");
    arguments.add(options);
    arguments.parse(words);
    return arguments;
  }
  static std::string refusal(const std::vector<std::string>& operands, const std::vector<std::string>& words) {
    return input_error([&] { parsed(operands, words); });
  }
};

TEST_F(CommandArguments, OperandsAreCounted) {
  EXPECT_EQ(refusal({"A", "B"}, {"x"}), "B is missing; see echelon try --help");
  EXPECT_THAT(refusal({"A"}, {"x", "y"}), HasSubstr("unexpected argument 'y'"));
  EXPECT_THAT(parsed({"A", "[B]"}, {"x"}).operands(), testing::ElementsAre("x"));
  EXPECT_THAT(parsed({"A..."}, {"x", "--threads", "2", "y"}).operands(), testing::ElementsAre("x", "y"));
}

TEST_F(CommandArguments, AShortenedOptionIsRefusedWithAGuess) {
  EXPECT_THAT(refusal({}, {"--thread", "2"}), AllOf(HasSubstr("unknown option '--thread'"), HasSubstr("'--threads'")));
  EXPECT_THAT(refusal({}, {"--threads", "two"}), HasSubstr("'two'"));
  EXPECT_THAT(input_error([] { return parsed({}, {}).required("out"); }), HasSubstr("--out is required"));
}

TEST_F(CommandArguments, TheCommandLineOverridesTheConfigAndAddsToItsLists) {
  put("own.ini", "threads = 3\nset = max_open_dcs=1\n");
  const std::string config = at("own.ini").string();
  EXPECT_EQ(parsed({}, {"--config", config}).get<int>("threads"), 3);
  const cli::Arguments both = parsed({}, {"--threads", "5", "--set", "sourcing=split", "--config", config});
  EXPECT_EQ(both.get<int>("threads"), 5);
  EXPECT_THAT(both.all("set"), testing::ElementsAre("max_open_dcs=1", "sourcing=split"));
}

}  // namespace
}  // namespace echelon::test
