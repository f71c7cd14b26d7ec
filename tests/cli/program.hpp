#pragma once

#include <boost/tokenizer.hpp>
#include <sstream>

#include "app/report/json.hpp"
#include "support/process.hpp"

namespace echelon::test {

class Program : public InScratch {
 protected:
  /// Runs the program, which must succeed.
  Outcome ok(const std::vector<std::string>& arguments) const {
    Outcome outcome = echelon(arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome;
  }
  void expect_refusal(const std::vector<std::string>& arguments, int status, const std::string& words) const {
    const Outcome outcome = echelon(arguments);
    EXPECT_EQ(outcome.status, status) << words;
    EXPECT_THAT(outcome.err, HasSubstr(words));
  }
  [[nodiscard]] Json summary(const std::string& folder = "out") const {
    return Json::parse(text(folder + "/summary.json"));
  }
  [[nodiscard]] double cost(const std::string& folder = "out") const { return summary(folder)["cost"]; }
  /// Of a CSV file: an object of texts for each.
  [[nodiscard]] Json rows(const std::string& file) const {
    Json all = Json::array();
    std::vector<std::string> columns;
    std::istringstream lines(text(file));
    for (std::string line; std::getline(lines, line);) {
      const boost::tokenizer<boost::escaped_list_separator<char>> tokens(line);
      const std::vector<std::string> cells(tokens.begin(), tokens.end());
      if (columns.empty()) {
        columns = cells;
        continue;
      }
      Json& row = all.emplace_back();
      for (int at = 0; at < count(cells); ++at) row[columns.at(at)] = cells[at];
    }
    return all;
  }
  /// "hard": far slower to prove than any test runs.
  void generate_hard() const {
    ok({"generate", "--dcs", "80", "--customers", "400", "--products", "2", "--out", "hard"});
  }

  const std::string example_ = in_project("instances/example");
};

}  // namespace echelon::test
