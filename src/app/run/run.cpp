#include "app/run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "app/cluster/exchange.hpp"
#include "app/record/run_file.hpp"
#include "app/report/summary.hpp"
#include "app/run/run_files.hpp"
#include "app/run/stored_runs.hpp"
#include "echelon/error.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"
#include "solver/cpus.hpp"

namespace echelon {
namespace {

class FolderRun {
 public:
  FolderRun(const Verifier& verifier, RunRequest& request, World* world)
      : verifier_(verifier),
        request_(request),
        origin_(request_.origin),
        rank_(world == nullptr ? 0 : world->rank()),
        setup_{
            .start = request_.start, .parts = origin_.parts, .advise = rank_ == 0, .simulates = origin_.is_simulated} {
    std::vector<std::string> names = run_file_names(origin_.workbook);
    if (request_.resume) std::erase(names, run_file_name(0));  // Reading it tells better what is wrong with it.
    if (rank_ == 0) folder_.emplace(request_.out, names, origin_.sources);
    if (request_.resume) resume();
    origin_.baseline =
        take_baseline(verifier.network(), request_.baseline, request_.options, [&](const std::string& text) {
          if (origin_.sources.assume(text)) request_.on_warning(text);
        });
    reserve_time();
    if (folder_ && (origin_.resumes > 0 || (world != nullptr && world->size() > 1))) folder_->keep_ranks();
    if (world == nullptr) return;
    origin_.ranks = world->size();
    exchange_.emplace(*world, request_.options.iterations.has_value());
    exchange_->prepare(setup_);
    exchange_->meet(origin_.fingerprint);  // No rank writes before the folder is locked and all have read it.
  }

  Result run() {
    Options options = request_.options;
    if (rank_ > 0 || origin_.resumes > 0) options.seed = combine(combine(options.seed, rank_), origin_.resumes);
    Solver solver(verifier_, options, setup_);
    Result result = solver.run([&] { tick(solver); });
    if (origin_.is_simulated) {
      // What is left runs in real time, from the virtual end of the search.
      request_.start =
          Clock::now() - std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(result.seconds));
      options.threads = std::min(options.threads, default_threads());
    }
    if (exchange_ && !exchange_->finish(solver, verifier_, result)) {
      save(solver, result, RunStage::kCheckpoint);
      throw std::runtime_error(
          "another rank has not answered for a minute; --resume goes on from this rank's best plan");
    }
    if (rank_ == 0 && has_time_for_mean_design())
      origin_.mean_design = compare_with_mean_design(verifier_, options, origin_.parts, result);
    for (const std::string& warning : result.warnings) request_.on_warning(warning);
    save(solver, result, RunStage::kFinished);
    return result;
  }

 private:
  [[nodiscard]] double seconds_for_plan() const {
    return seconds_to_write(verifier_.network(), request_.options, false, origin_.baseline.has_value());
  }

  /// What is kept for the extras goes to the search while that has no plan.
  void reserve_time() {
    const Network& network = verifier_.network();
    setup_.reserve = seconds_to_write(network, request_.options, origin_.workbook, origin_.baseline.has_value()) +
                     seconds_for_mean_design(network, request_.options);
    const double most = request_.options.time_limit.value_or(kDefaultTimeLimit) / 2;
    setup_.overtime = std::max(0.0, std::min(most, setup_.reserve) - seconds_for_plan());
    setup_.sequel = std::min(setup_.overtime, seconds_for_mean_design(network, request_.options));
  }

  [[nodiscard]] double seconds_left() const {
    return request_.options.time_limit.value_or(kInfinity) - seconds_since(request_.start);
  }

  [[nodiscard]] bool has_time_for_mean_design() const {
    return seconds_left() > seconds_for_plan() + seconds_for_mean_design(verifier_.network(), request_.options) / 2;
  }

  [[nodiscard]] bool has_file(int rank) const {
    std::error_code ignored;
    return std::filesystem::exists(request_.out / run_file_name(rank), ignored);
  }

  [[nodiscard]] bool differs_only_by_addresses(const Checkpoint& checkpoint) const {
    if (checkpoint.format >= kFirstFormatWithAddresses || !request_.fingerprint_without_addresses) return false;
    try {
      return changed_tables(request_.fingerprint_without_addresses(), checkpoint.fingerprint).empty();
    } catch (const InputError&) {
      return false;  // The release that wrote the checkpoint would have refused these tables.
    }
  }

  void resume() {
    if (!has_file(0)) {
      request_.on_note(request_.out.string() + " has no checkpoint yet, so the run starts afresh");
      return;
    }
    RunFile main = read_run_file(request_.out / run_file_name(0));
    const Validity validity = validity_for(verifier_.network(), main.checkpoint.format, main.checkpoint.fingerprint);
    if (validity == Validity::kOtherInstance && !differs_only_by_addresses(main.checkpoint)) {
      const std::vector<std::string> changed = changed_tables(origin_.fingerprint, main.checkpoint.fingerprint);
      throw InputError(fmt::format("{}: cannot be resumed: {} differs in {} from the instance of the checkpoint, {}",
                                   request_.out.string(), origin_.instance, listed(changed, count(changed)),
                                   quote(main.checkpoint.instance)));
    }
    const bool has_true_bounds = validity != Validity::kPlansOnly;
    take_over(main.checkpoint, has_true_bounds);
    if (rank_ == 0) {
      if (has_true_bounds) setup_.trees = whole_trees(main.checkpoint);
      earlier_ = std::move(main.bytes);
      request_.on_note(fmt::format("resuming from {}", counted(count(main.checkpoint.plans), "plan")));
      if (main.checkpoint.bound_dropped)
        request_.on_warning(
            "the checkpoint is from release 0.1 or 0.2, whose bounds could be false; its plans are kept, and the bound "
            "starts over");
      if (!has_true_bounds)
        request_.on_warning(
            "the checkpoint is from release 0.3 or before, which costed this network otherwise; its plans are costed "
            "anew, and the bound starts over");
    } else if (has_file(rank_)) {
      RunFile own = read_run_file(request_.out / run_file_name(rank_));
      if (own.checkpoint.fingerprint != main.checkpoint.fingerprint) return;
      take_over(own.checkpoint, has_true_bounds);
      earlier_ = std::move(own.bytes);
    }
  }

  /// The parts of a divided tree are joined if every rank has stored its own at the same ending.
  [[nodiscard]] std::vector<StoredTree> whole_trees(const Checkpoint& main) const {
    std::vector<StoredTree> trees = main.trees;
    bool has_all_parts = main.ending != 0;
    for (int rank = 1; rank < main.ranks && has_all_parts; ++rank) {
      const Checkpoint other =
          has_file(rank) ? read_run_file(request_.out / run_file_name(rank)).checkpoint : Checkpoint{};
      has_all_parts = other.ending == main.ending;
      for (StoredTree& tree : trees) {
        const auto part = std::ranges::find(other.trees, tree.kind, &StoredTree::kind);
        if (tree.is_whole || part == other.trees.end()) continue;
        tree.image.closed = std::min(tree.image.closed, part->image.closed);
        std::ranges::copy(part->image.nodes, std::back_inserter(tree.image.nodes));
      }
    }
    std::erase_if(trees, [&](const StoredTree& tree) { return !tree.is_whole && !has_all_parts; });
    return trees;
  }

  void take_over(const Checkpoint& checkpoint, bool with_bound) {
    for (const Plan& plan : checkpoint.plans) validate(verifier_.network(), plan);
    std::vector<Plan>& starts = request_.options.starts;
    starts.insert(starts.begin(), checkpoint.plans.begin(), checkpoint.plans.end());
    if (with_bound) setup_.known_bound = std::max(setup_.known_bound, checkpoint.lower_bound);
    origin_.resumes = std::max(origin_.resumes, checkpoint.resumes + 1);
  }

  void tick(Solver& solver) {
    if (exchange_) exchange_->poll(solver);
    const bool asked = request_.checkpoint_now != nullptr && *request_.checkpoint_now;
    const bool due = request_.checkpoint_seconds > 0 && seconds_since(saved_at_) >= request_.checkpoint_seconds;
    if (!(asked || due) || solver.elites()->empty()) return;
    if (asked) *request_.checkpoint_now = false;
    try {
      save(solver, solver.result(), RunStage::kCheckpoint);
      if (asked) request_.on_note("checkpoint saved");
    } catch (const OutputError& error) {
      request_.on_warning(std::string("no checkpoint was saved, and the run goes on: ") + error.what());
    }
    saved_at_ = Clock::now();
  }

  [[nodiscard]] std::string run_file(const Solver& solver, const Result& result, RunStage stage) const {
    Checkpoint checkpoint = checkpoint_of(origin_.instance, origin_.fingerprint, result);
    checkpoint.resumes = origin_.resumes;
    // A proof needs no tree, and a run that caught a fault in itself has none to trust.
    if (result.status != Status::kOptimal && result.warnings.empty() && !solver.is_lenient()) {
      checkpoint.trees = solver.trees();
      checkpoint.ending = exchange_ ? static_cast<std::int64_t>(exchange_->ending()) : 0;
      checkpoint.ranks = origin_.ranks;
    }
    const ElitePool::Snapshot elites = solver.elites();
    for (const Elite& elite : *elites) {
      Plan plan = as_start(solver.plan_of(*elite.solution));
      if (std::ranges::any_of(checkpoint.plans, [&](const Plan& other) { return same_sites(other, plan); })) continue;
      checkpoint.plans.push_back(std::move(plan));
      checkpoint.costs.push_back(elite.solution->cost);
    }
    RunLabel label{.method = name_of(solver.options().method),
                   .seed = solver.options().seed,
                   .threads = solver.options().threads,
                   .rank = rank_,
                   .seconds = result.seconds,
                   .finished = stage == RunStage::kFinished};
    const auto has_run = [&](int rank) { return rank < origin_.ranks || (origin_.resumes > 0 && has_file(rank)); };
    for (int rank = 1; rank_ == 0 && has_run(rank); ++rank) label.linked_ranks.push_back(rank);
    return make_run_file(checkpoint, label, solver.record(), earlier_);
  }

  void save(const Solver& solver, const Result& result, RunStage stage) {
    if (result.plans.empty()) return;
    if (exchange_) origin_.traffic = exchange_->traffic();
    if (!folder_) {
      write_file(request_.out / run_file_name(rank_), run_file(solver, result, stage));
      return;
    }
    Options options = solver.options();
    options.seed = request_.options.seed;
    const RunView view{verifier_, result, solver.record(), options, origin_, stage};
    StagedFiles files;
    stage_run(view, run_file(solver, result, stage), folder_->path(), files);
    folder_->replace(files);
    if (!origin_.workbook || stage == RunStage::kCheckpoint) return;
    if (const std::string warning = add_workbook(view, folder_->path(), seconds_left(), *folder_); !warning.empty())
      request_.on_warning(warning);
  }

  const Verifier& verifier_;
  RunRequest& request_;
  RunOrigin& origin_;
  int rank_;
  RunSetup setup_;
  std::optional<OutputFolder> folder_;
  std::optional<Exchange> exchange_;
  std::string earlier_;
  Clock::time_point saved_at_ = Clock::now();
};

}  // namespace

Result run_into_folder(const Verifier& verifier, RunRequest& request, World* world) {
  return FolderRun(verifier, request, world).run();
}

}  // namespace echelon
