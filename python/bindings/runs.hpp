#pragma once

#include <memory>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"
#include "app/study/sweep.hpp"
#include "bindings/instance.hpp"

namespace echelon::python {

/// The network that a result is about, and the types that its names came in.
struct Subject {
  std::shared_ptr<const Network> network;
  std::shared_ptr<const NameKinds> kinds;
};

/// One solve or evaluation, with all that its tables and its folder are made from.
struct Run {
  Subject subject;
  ScenarioRun run;
  RunOrigin origin;
  RunStage stage = RunStage::kFinished;

  /// The fields of the Python class Result.
  [[nodiscard]] py::dict facts() const;
  /// By name, as `frame_columns` gives them. Without a plan they have no rows.
  [[nodiscard]] py::dict tables() const;
  /// Returns a warning about the workbook, or nothing.
  [[nodiscard]] std::string save(const std::string& folder, bool workbook) const;
};

/// Scenarios, or a sweep.
struct Study {
  Subject subject;
  RunOrigin origin;
  std::vector<Scenario> scenarios;  ///< Of a sweep: one for each limit.
  Sweep sweep;                      ///< Scenarios have only its runs.

  [[nodiscard]] py::dict table() const;
  /// A Run by the scenario's name, the count of DCs, or the number of the point.
  [[nodiscard]] py::dict results() const;
  /// Returns the warnings about its workbooks.
  [[nodiscard]] std::vector<std::string> save(const std::string& folder, bool workbook) const;
  [[nodiscard]] bool is_sweep() const { return !sweep.limits.empty(); }
};

// `search` holds the fields of the Python class Search. `start`, `baseline`, `progress` and the plan to evaluate may be
// None.
Run solve_instance(const std::shared_ptr<Instance>& instance, const py::dict& search, const py::object& start,
                   const py::object& baseline, const py::object& progress);
Run evaluate_plan(const std::shared_ptr<Instance>& instance, const py::object& plan);
/// The explanation as JSON and the paths of its inputs, both for `save_explanation`, and its tables by name.
py::tuple explain_instance(const std::shared_ptr<Instance>& instance, const py::object& plan, const py::dict& search);
void save_explanation(const std::string& explanation, const std::vector<std::string>& inputs, const std::string& folder,
                      bool workbook);
Study solve_scenarios(const std::shared_ptr<Instance>& instance, const py::object& edits, const py::dict& search,
                      const py::object& start, const py::object& baseline);
Study sweep_counts(const std::shared_ptr<Instance>& instance, int fewest, int most, const py::dict& search,
                   const py::object& baseline);
Study sweep_against(const std::shared_ptr<Instance>& instance, const std::string& against, std::optional<int> most,
                    const py::dict& search, const py::object& baseline);

}  // namespace echelon::python
