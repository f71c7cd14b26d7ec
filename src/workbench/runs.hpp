#pragma once

#include <memory>
#include <string>

#include "app/study/scenario_table.hpp"
#include "echelon/solve.hpp"
#include "workbench/job.hpp"
#include "workbench/reading.hpp"

// The work of the jobs. Each writes an ordinary output folder, and into it view.json: what the page shows of it.
namespace echelon::workbench {

struct RunOrder {
  const StudyFolder& folder;
  std::shared_ptr<const Reading> reading;  ///< It has a network.
  std::string run;                         ///< The name of its folder.
  Options options{};
  Scenario scenario{};         ///< Without edits for the study as it is.
  Json edits = Json::array();  ///< Its rows.
  std::string start{};         ///< The run whose plan it begins with, or explains. It may be empty.
};

void cost_today(const RunOrder& order, Job& job);
void solve_run(const RunOrder& order, Job& job);
void explain_run(const RunOrder& order, Job& job);

}  // namespace echelon::workbench
