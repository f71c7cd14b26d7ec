#pragma once

#include <optional>
#include <string>

#include "app/report/run_view.hpp"
#include "app/run/study_files.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "echelon/io.hpp"

namespace echelon::cli {

/// Reads what a command is given, and keeps the list of its sources and of all that it assumes.
class Inputs {
 public:
  /// Both must outlive this object.
  Inputs(const Arguments& arguments, Console& console);

  /// For reading this path. It ends with OutOfTime on Ctrl-C, and well after the time limit has passed.
  ReadOptions reading(const std::string& path);
  /// With --set applied.
  Network instance(const std::string& path, bool dcs_optional = false);
  Plan plan(const Network& network, const std::string& path);
  /// That of --start, if there is one.
  std::vector<Plan> starts(const Network& network);
  /// The plan of --baseline, unless that says who serves whom today and so becomes a part of the network.
  std::optional<Plan> baseline(Network& network);

  /// It lists the sentence, and warns of it.
  [[nodiscard]] OnAssumption on_assumption();
  [[nodiscard]] const Sources& sources() const { return sources_; }
  /// Of a command that solves its first operand, with what has been assumed so far.
  [[nodiscard]] RunOrigin origin() const;
  /// For a command that solves this network many times.
  [[nodiscard]] StudySetup study(Network& network, const Options& options);
  /// The origin must outlive it.
  [[nodiscard]] StudyOutput output(const RunOrigin& origin, OutputFolder& folder) const;

 private:
  ReadOptions reading_plan(const std::string& path);

  const Arguments& arguments_;
  Console& console_;
  Sources sources_;
};

}  // namespace echelon::cli
