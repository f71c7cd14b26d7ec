#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"
#include "app/run/output_folder.hpp"
#include "model/cost_to_serve.hpp"

namespace echelon {

/// All that a run's folder may hold, but for the files of other ranks. Each gets `prefix` in front.
std::vector<std::string> run_file_names(bool with_workbook = true, const std::string& prefix = "");

/// The tables that a run's folder holds. They refer to what `run` refers to. Without `costs`, the cost to serve is left
/// out.
std::vector<OutputTable> run_tables(const RunView& run, std::shared_ptr<const CostToServe> costs);

/// The run.h5 of a run that is not to be resumed from its trees. Empty for a plan that was only evaluated.
std::string finished_run_file(const RunView& run);

/// All but the workbook. `run_file` is the bytes of run.h5, or empty.
void stage_run(const RunView& run, const std::string& run_file, const std::filesystem::path& folder,
               StagedFiles& files);

/// With the checksums of the files that are staged for its folder. It must be the last of them.
void stage_summary(Json summary, const std::filesystem::path& folder, StagedFiles& files);

/// Takes out the tables that no sheet holds, and then the longest while time is short. Returns their files.
std::vector<std::string> leave_out_longest(std::vector<OutputTable>& tables, double seconds);

/// Adds plan.xlsx to a run that is in place, so that no plan is lost for its sake. It leaves out the tables that are
/// too long for a sheet or for the seconds, and returns a warning if there are any.
std::string add_workbook(const RunView& run, const std::filesystem::path& folder, double seconds, OutputFolder& out);

/// Replaces what the folder holds by a run that has ended. Returns the workbook's warning.
std::string write_run(const RunView& run, OutputFolder& out);

/// About how long a run's files take.
double seconds_to_write(const Network& network, const Options& options, bool workbook, bool baseline);

}  // namespace echelon
