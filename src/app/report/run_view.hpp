#pragma once

#include <string>
#include <vector>

#include "app/cluster/traffic.hpp"
#include "app/sources.hpp"
#include "app/study/baseline.hpp"
#include "app/study/mean_design.hpp"
#include "engine/portfolio/parts.hpp"
#include "engine/portfolio/run_record.hpp"
#include "files/io/network_writer.hpp"
#include "model/periods.hpp"
#include "model/verify.hpp"

namespace echelon {

/// Where a run came from, and what was asked of it beyond the solver's options.
struct RunOrigin {
  std::string instance;
  std::vector<std::string> command{};
  Fingerprint fingerprint{};
  std::string scenario{};
  std::optional<Baseline> baseline{};
  Parts parts{};
  bool workbook = false;
  int ranks = 1;
  std::int64_t resumes = 0;
  Traffic traffic{};
  std::optional<MeanDesign> mean_design{};
  Sources sources{};
  bool is_simulated = false;  ///< The threads were simulated, and all times are virtual.
};

enum class RunStage : std::uint8_t { kCheckpoint, kFinished, kEvaluated };

/// One period of a plan.
struct PeriodView {
  const Verifier& verifier;
  const Plan& plan;
  const Plan* baseline = nullptr;

  [[nodiscard]] const Network& network() const { return verifier.network(); }
};

/// All that the output files tell. The result must have a plan.
struct RunView {
  const Verifier& verifier;
  const Result& result;
  const RunRecord& record;
  const Options& options;
  const RunOrigin& origin;
  RunStage stage = RunStage::kFinished;

  [[nodiscard]] const Network& network() const { return verifier.network(); }
  [[nodiscard]] const Plan& plan() const { return result.plans.front().plan; }
  [[nodiscard]] double cost() const { return result.plans.front().cost.total(); }
  [[nodiscard]] PeriodView in(int period) const {
    return {verifier.period(period), plan_in(plan(), period),
            origin.baseline ? &plan_in(origin.baseline->plan, period) : nullptr};
  }
};

}  // namespace echelon
