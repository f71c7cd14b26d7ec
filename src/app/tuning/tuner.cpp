#include "app/tuning/tuner.hpp"

#include <fmt/format.h>

#include "app/tuning/grid_search.hpp"
#include "echelon/error.hpp"
#include "model/random.hpp"
#include "solver/side_by_side.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

constexpr double kDefaultTuningSeconds = 60;
constexpr double kRacingShare = 0.75;
constexpr int kTrialsPlanned = 160;
constexpr int kMostBlocks = 60;

/// The default, the paper's sizes, and a spread in which each list is short and long with each size of the others.
const std::vector<std::optional<TabuSizes>>& portfolio_candidates() {
  static const std::vector<std::optional<TabuSizes>> all{std::nullopt,        TabuSizes{},        TabuSizes{2, 1, 1},
                                                         TabuSizes{2, 2, 3},  TabuSizes{2, 5, 8}, TabuSizes{5, 1, 3},
                                                         TabuSizes{5, 2, 8},  TabuSizes{5, 5, 1}, TabuSizes{15, 1, 8},
                                                         TabuSizes{15, 2, 1}, TabuSizes{15, 5, 3}};
  return all;
}

class Tuner {
 public:
  explicit Tuner(const TuneRequest& request)
      : request_(request),
        options_(resolved(request.options)),
        deadline_(request.start, options_.time_limit.value_or(kDefaultTuningSeconds), options_.cancel) {
    for (const Network& network : request.networks) verifiers_.emplace_back(network);
    outcome_.method = options_.method;
  }

  TuneOutcome race_portfolio() {
    const auto& candidates = portfolio_candidates();
    const double left = deadline_.left();
    outcome_.trial_seconds =
        request_.trial_seconds.value_or(std::max(0.005, left * std::min(options_.threads, 8) / kTrialsPlanned));
    const auto runner = [&](const char* phase, double end, std::uint64_t stream) -> BlockRunner {
      return [=, this](const std::vector<int>& alive, int first_block) {
        return run_blocks(phase, end, stream, alive, first_block);
      };
    };
    const RaceOutcome race =
        run_race(count(candidates), runner("racing", deadline_.limit() - (1 - kRacingShare) * left, 1),
                 runner("confirming", deadline_.limit(), 2));
    if (race.ranking[0].excess.samples == 0) throw_too_short();
    for (const Standing& row : race.ranking)
      outcome_.ranking.push_back({candidates[row.candidate], row.excess, row.survived});
    outcome_.challenger = candidates[race.challenger];
    outcome_.saving = race.saving;
    outcome_.challenger_wins = race.challenger_wins();
    return outcome_;
  }

  TuneOutcome search_paper() {
    int dcs = 0;
    for (const Network& network : request_.networks) dcs = std::max(dcs, count(network.dcs));
    const std::vector<ScoredSizes> tried =
        search_sizes(dcs, 2 * options_.threads, [&](const auto& batch) { return score_paper(batch); });
    if (tried.empty()) throw_too_short();
    const int size = count(verifiers_);
    for (const ScoredSizes& row : tried)
      outcome_.ranking.push_back({row.sizes, {row.score / tried[0].score - 1, 0, size}});
    outcome_.challenger = tried[0].sizes;
    outcome_.saving = {1 - tried[0].score / std::ranges::find(tried, TabuSizes{}, &ScoredSizes::sizes)->score, 0, size};
    outcome_.challenger_wins = outcome_.saving.mean > 0;
    return outcome_;
  }

 private:
  [[noreturn]] static void throw_too_short() {
    throw InputError("the tuning ended before one round of trials was done; raise --time-limit");
  }

  [[nodiscard]] double trial(int network, const std::optional<TabuSizes>& sizes, std::uint64_t seed,
                             double seconds) const {
    Options options{.method = options_.method,
                    .time_limit = std::max(seconds, 0.001),
                    .iterations = options_.iterations,
                    .threads = 1,
                    .searches = request_.options.searches,
                    .seed = seed,
                    .tabu_sizes = sizes,
                    .cancel = options_.cancel};
    const Result result = Solver(verifiers_[network], options).run();
    return result.plans.empty() ? kInfinity : result.plans[0].cost.total();
  }

  void note(const std::vector<double>& costs, const std::string& state) {
    outcome_.trials += count(costs);
    outcome_.found_plans = outcome_.found_plans || std::ranges::min(costs) < kInfinity;
    if (request_.on_progress)
      request_.on_progress(fmt::format("{:6.1f} s  {} trials  {}", deadline_.elapsed(), outcome_.trials, state));
  }

  /// As many blocks as keep the threads busy. A block is one instance and one seed, the same for all candidates.
  std::vector<Block> run_blocks(const char* phase, double end, std::uint64_t stream, const std::vector<int>& alive,
                                int first_block) {
    const int size = count(alive);
    const int blocks = std::min(std::max(1, options_.threads / size), kMostBlocks - first_block);
    const int waves = (blocks * size + options_.threads - 1) / options_.threads;
    if (blocks == 0 || deadline_.elapsed() + waves * outcome_.trial_seconds * 1.05 > end) return {};
    std::vector<double> costs(static_cast<std::size_t>(blocks) * size);
    side_by_side(count(costs), options_.threads, [&](int at) {
      const int block = first_block + at / size;
      costs[at] = trial(block % count(verifiers_), portfolio_candidates()[alive[at % size]],
                        combine(combine(options_.seed, stream), block), outcome_.trial_seconds);
    });
    if (deadline_.cancelled()) return {};
    note(costs, fmt::format("{} {} candidates", phase, size));
    std::vector<Block> results;
    for (auto begin = costs.begin(); begin != costs.end(); begin += size) results.emplace_back(begin, begin + size);
    return results;
  }

  /// The mean over the instances of the cost against that of the first sizes tried.
  std::vector<double> score_paper(const std::vector<TabuSizes>& batch) {
    const int size = count(verifiers_);
    std::vector<double> costs(batch.size() * size);
    side_by_side(count(costs), options_.threads,
                 [&](int at) { costs[at] = trial(at % size, batch[at / size], options_.seed, deadline_.left()); });
    if (deadline_.passed()) return {};
    if (first_costs_.empty()) first_costs_.assign(costs.begin(), costs.begin() + size);
    std::vector<double> scores(batch.size());
    for (int at = 0; at < count(costs); ++at) {
      const double first = first_costs_[at % size];
      scores[at / size] += (first > 0 && first < kInfinity ? costs[at] / first : 1) / size;
    }
    note(costs, "searching list sizes");
    return scores;
  }

  const TuneRequest& request_;
  Options options_;
  Deadline deadline_;
  std::vector<Verifier> verifiers_;
  std::vector<double> first_costs_;
  TuneOutcome outcome_;
};

}  // namespace

TuneOutcome tune(const TuneRequest& request) {
  Tuner tuner(request);
  return request.options.method == Method::kPaper ? tuner.search_paper() : tuner.race_portfolio();
}

}  // namespace echelon
