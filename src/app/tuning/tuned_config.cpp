#include "app/tuning/tuned_config.hpp"

#include <fmt/format.h>

#include "app/sources.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kRowsShown = 12;

std::string label(const std::optional<TabuSizes>& sizes) {
  return sizes ? fmt::format("{}/{}/{}", sizes->closed, sizes->opened, sizes->arcs) : "online (default)";
}

std::string percent(const Estimate& estimate, Method method) {
  std::string mean = fmt::format("{:.4f}%", 100 * estimate.mean);
  if (method == Method::kPaper) return mean;
  return estimate.margin < kInfinity ? fmt::format("{} +- {:.4f}", mean, 100 * estimate.margin) : mean + " +- ?";
}

std::string verdict(const TuneOutcome& outcome) {
  const std::string challenger = label(outcome.challenger);
  const std::string saving = percent(outcome.saving, outcome.method);
  if (outcome.method == Method::kPaper) {
    if (!outcome.challenger_wins) return "No real difference: no sizes beat the default 5/5/20, so it stays.";
    return fmt::format("Winner: {} saves {} against the default 5/5/20. The method is deterministic, so this is exact.",
                       challenger, saving);
  }
  const std::string evidence = fmt::format("on {}, {} saves {} against the default",
                                           counted(outcome.saving.samples, "fresh seed"), challenger, saving);
  if (outcome.challenger_wins) return "Winner: " + evidence + ".";
  if (outcome.saving.samples < 2) return "No winner: too little time was left to confirm one, so online tuning stays.";
  return (-outcome.saving.mean > outcome.saving.margin ? "The default wins: " : "No real difference: ") + evidence +
         ". Online tuning stays.";
}

}  // namespace

std::vector<std::string> describe(const TuneOutcome& outcome) {
  const bool raced = outcome.method == Method::kPortfolio;
  std::vector<std::string> lines{
      counted(outcome.trials, "trial") +
          (raced ? fmt::format(" of {:.3g} s on one thread. Intervals are at 95%.", outcome.trial_seconds) : "."),
      fmt::format("rank  {:18}  {:>6}  cost above the best", "closed/opened/arcs", "trials")};
  for (int at = 0; at < std::min(kRowsShown, count(outcome.ranking)); ++at) {
    const RankedSizes& row = outcome.ranking[at];
    lines.push_back(fmt::format("{:4}  {:18}  {:6}  {}{}", at + 1, label(row.sizes), row.excess.samples,
                                percent(row.excess, outcome.method), row.survived ? "" : "  dropped"));
  }
  lines.push_back(verdict(outcome));
  return lines;
}

std::string tuned_config(const TuneOutcome& outcome, const std::vector<std::string>& instances) {
  std::string text = std::string(kTunedConfigMark) + " Use it with: echelon solve INSTANCE --config THIS_FILE\n";
  for (const std::string& instance : instances) text += "# Tuned on " + quote(shown_path(instance)) + "\n";
  for (const std::string& line : describe(outcome)) text += "# " + line + "\n";
  text += outcome.method == Method::kPaper ? "method = paper\n" : "method = portfolio\n";
  if (!outcome.challenger_wins && outcome.method == Method::kPortfolio) return text;
  const TabuSizes sizes = outcome.challenger.value_or(TabuSizes{});
  return text +
         fmt::format("tabu-closed = {}\ntabu-opened = {}\ntabu-arcs = {}\n", sizes.closed, sizes.opened, sizes.arcs);
}

}  // namespace echelon
