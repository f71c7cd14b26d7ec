#include "engine/regional/mosaic.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace echelon {
namespace {

constexpr double kPatchShrinkage = 0.95;
constexpr Work kLeastPatchWork = 30'000'000;
constexpr Work kPatchWorkPerCustomer = 5'000;
constexpr double kTradeChance = 0.2;
constexpr int kSeedsCompared = 24;
constexpr int kMostTrades = 60;
constexpr double kLargestPatch = 40;

}  // namespace

void Mosaic::lay(const Solution& plan, bool rough) {
  laid_at_ = ++clock_;
  tiles_.assign(sites_.dcs(), {});
  open_ = plan.open;
  dc_of_ = plan.dc_of;
  tally_ = Tally(sites_.quotas, open_);
  for (const int dc : open_) tiles_[dc] = {.shares = {}, .open = true, .rough = rough};
  for (const Share& row : shares_of(plan)) tiles_[row.dc].shares.push_back(row);
  trades_.clear();
  locked_ = 0;
  fruitless_ = passes_ = 0;
}

/// The least tried of a sample.
int Mosaic::choose_seed() {
  int seed = kNone;
  for (int compared = 0; compared < kSeedsCompared || seed == kNone; ++compared) {
    const int dc = random_.pick(open_);
    if (!tiles_[dc].locked && sites_.quotas.counts(dc) && (seed == kNone || tiles_[dc].tries < tiles_[seed].tries))
      seed = dc;
  }
  return seed;
}

void Mosaic::add_bypassed_customers(const LaneCore& core, Patch& patch) const {
  if (count(open_) == tally_.open_in(0)) return;
  std::vector<bool> near(sites_.customers());
  for (const int dc : patch.dcs) {
    for (int at = core.first[dc]; at < core.first[dc + 1]; ++at) near[core.customer[at]] = true;
  }
  for (const int dc : open_) {
    if (!sites_.quotas.counts(dc))
      std::ranges::copy_if(tiles_[dc].shares, std::back_inserter(patch.shares),
                           [&](const Share& row) { return near[row.customer]; });
  }
}

/// The price is that of the best kept patch that trades the other way, or one near the relaxation's.
void Mosaic::ask_for_trade(double count_price, Patch& patch) {
  constexpr double kLeeway = 1.4;
  patch.traded = random_.chance(0.5) ? 1 : -1;
  double least_change = patch.traded > 0 ? count_price : -count_price * kLeeway;
  for (const Trade& kept : trades_) {
    if (kept.patch.traded != patch.traded && is_current(kept.patch, kept.result))
      least_change = std::min(least_change, kept.result.change);
  }
  patch.trade_price = patch.traded * least_change;
}

/// It grows toward the DCs whose customers are in the core lanes of those it has, the earlier ones counting more.
Patch Mosaic::cut(const Guide& guide) {
  assert(has_free_dc());
  const LaneCore& core = *guide.core;
  const int size = std::max(2, static_cast<int>(size_ * random_.uniform(0.7, 1.3)));
  Patch patch{.cut_at = ++clock_};
  std::vector<double> affinity(sites_.dcs());
  std::vector<int> neighbours;
  for (int dc = choose_seed(); dc != kNone;) {
    Tile& tile = tiles_[dc];
    tile.locked = true;
    ++locked_;
    patch.dcs.push_back(dc);
    tile.tries += 1.0 / count(patch.dcs);
    patch.rough = std::exchange(tile.rough, false) || patch.rough;
    patch.shares.insert(patch.shares.end(), tile.shares.begin(), tile.shares.end());
    if (count(patch.dcs) == size) break;
    const auto attract = [&](int other, double pull) {
      if (!tiles_[other].open || !sites_.quotas.counts(other)) return;
      if (affinity[other] == 0) neighbours.push_back(other);
      affinity[other] += pull;
    };
    const double weight = random_.uniform(0.3, 1.7) / std::sqrt(count(patch.dcs));
    const int lanes = core.first[dc + 1] - core.first[dc];
    for (int at = core.first[dc]; at < core.first[dc + 1]; ++at) attract(dc_of_[core.customer[at]], weight / lanes);
    std::erase_if(neighbours, [&](int other) { return tiles_[other].locked; });
    dc = neighbours.empty() ? (has_free_dc() ? choose_seed() : kNone)
                            : std::ranges::max(neighbours, {}, [&](int other) { return affinity[other]; });
  }
  add_bypassed_customers(core, patch);
  patch.open_elsewhere = open_;
  std::erase_if(patch.open_elsewhere, [&](int dc) { return std::ranges::count(patch.dcs, dc) > 0; });
  patch.budget = kLeastPatchWork + kPatchWorkPerCustomer * count(patch.shares);
  const bool count_binds = tally_.open_in(0) == sites_.quotas.most() && guide.count_price[patch.dcs.front()] > 0;
  if (count_binds && !patch.rough && tally_.open_in(0) > 2 * size && random_.chance(kTradeChance))
    ask_for_trade(guide.count_price[patch.dcs.front()], patch);
  return patch;
}

bool Mosaic::is_current(const Patch& patch, const PatchResult& result) const {
  const auto unchanged = [&](int dc) { return tiles_[dc].changed_at < patch.cut_at; };
  const auto still_there = [&](const Share& row) {
    return sites_.quotas.counts(row.dc) || unchanged(row.dc) || (!sites_.split && dc_of_[row.customer] == row.dc);
  };
  return std::ranges::all_of(patch.dcs, unchanged) && std::ranges::all_of(result.dcs, unchanged) &&
         std::ranges::all_of(patch.shares, still_there);
}

void Mosaic::count_in(const Patch& patch, const PatchResult& result, int sign) {
  for (const int dc : patch.dcs) tally_.add(dc, -sign);
  for (const int dc : result.dcs) tally_.add(dc, sign);
}

void Mosaic::apply(const Patch& patch, const PatchResult& result) {
  ++clock_;
  std::map<int, std::vector<Share>> served;
  for (const int dc : result.dcs) served[dc];
  std::set<int> bypassed;
  for (const Share& row : patch.shares) {
    if (!sites_.quotas.counts(row.dc)) bypassed.insert(row.customer);
  }
  for (const int dc : bypassed.empty() ? std::vector<int>{} : open_) {
    if (sites_.quotas.counts(dc)) continue;
    std::erase_if(tiles_[dc].shares, [&](const Share& row) { return bypassed.contains(row.customer); });
    tiles_[dc].changed_at = clock_;
  }
  for (const Share& row : result.shares) {
    (sites_.quotas.counts(row.dc) ? served[row.dc] : tiles_[row.dc].shares).push_back(row);
    if (!sites_.quotas.counts(row.dc)) tiles_[row.dc].changed_at = clock_;
    dc_of_[row.customer] = row.dc;
  }
  for (const int dc : patch.dcs) {
    if (served.contains(dc)) continue;
    tiles_[dc] = {.shares = {}, .locked = tiles_[dc].locked, .changed_at = clock_};
    std::erase(open_, dc);
  }
  for (auto& [dc, shares] : served) {
    Tile& tile = tiles_[dc];
    if (!tile.open) open_.push_back(dc);
    const auto same = [](const Share& a, const Share& b) { return a.customer == b.customer && a.share == b.share; };
    if (!tile.open || !std::ranges::equal(shares, tile.shares, same))
      tile = {.shares = std::move(shares), .open = true, .locked = tile.locked, .changed_at = clock_};
  }
  fruitless_ = 0;
}

/// Pairs the patch with a kept one that changes the count the other way, if the two gain together. Else it is kept.
bool Mosaic::trade(const Patch& patch, PatchResult result) {
  const auto is_free = [&](const Trade& kept) {
    return std::ranges::none_of(kept.patch.dcs, [&](int dc) { return tiles_[dc].locked; });
  };
  const auto overlap = [](const std::vector<int>& a, const std::vector<int>& b) {
    return std::ranges::find_first_of(a, b) != a.end();
  };
  std::erase_if(trades_, [&](const Trade& kept) { return !is_current(kept.patch, kept.result); });
  std::ranges::stable_sort(trades_, {}, [](const Trade& kept) { return kept.result.change; });
  for (const Trade& kept : trades_) {
    if (kept.patch.traded == patch.traded || kept.result.change + result.change >= 0 || !is_free(kept) ||
        overlap(kept.patch.dcs, patch.dcs) || overlap(kept.result.dcs, result.dcs))
      continue;
    count_in(patch, result, 1);
    count_in(kept.patch, kept.result, 1);
    if (tally_.breaches() == 0) {
      apply(patch, result);
      apply(kept.patch, kept.result);
      return true;
    }
    count_in(patch, result, -1);
    count_in(kept.patch, kept.result, -1);
  }
  if (count(trades_) == kMostTrades) trades_.erase(trades_.begin() + kMostTrades / 2);
  trades_.push_back({patch, std::move(result)});
  trades_.back().patch.open_elsewhere = {};
  return false;
}

bool Mosaic::merge(const Patch& patch, PatchResult result) {
  if (patch.cut_at < laid_at_) return false;
  for (const int dc : patch.dcs) tiles_[dc].locked = false;
  locked_ -= count(patch.dcs);
  fruitless_ += count(patch.dcs);
  passes_ += 1.0 * count(patch.dcs) / std::max(1, tally_.open_in(0));
  // It settles on the size at which most patches are solved to the end.
  if (patch.traded == 0)
    size_ = std::clamp(size_ * (result.exhausted ? 1.02 : kPatchShrinkage), 3.0,
                       std::min(kLargestPatch, std::max(3.0, 0.7 * tally_.open_in(0))));
  if (result.shares.empty() || !is_current(patch, result)) return false;
  count_in(patch, result, 1);
  if (tally_.breaches() == 0 && result.change < 0) {
    apply(patch, result);
    return true;
  }
  count_in(patch, result, -1);
  // Two patches could both hold the same customer of a site that is not counted.
  return patch.traded != 0 && count(open_) == tally_.open_in(0) && trade(patch, std::move(result));
}

std::vector<Share> Mosaic::shares() const {
  std::vector<Share> all;
  for (const int dc : open_) all.insert(all.end(), tiles_[dc].shares.begin(), tiles_[dc].shares.end());
  return all;
}

}  // namespace echelon
