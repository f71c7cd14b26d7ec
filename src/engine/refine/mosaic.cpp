// A patch locks its sites, and its result counts only if nothing that it rests on has changed meanwhile. Under a count
// that binds, a patch that could spare a site is kept until another would gain more from one.

#include "engine/refine/mosaic.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// After a patch that was not solved to the end. Less settles on smaller patches, which are quick and see less.
constexpr double kPatchShrinkage = 0.95;
/// More work allows larger patches, and fewer of them.
constexpr Work kLeastPatchWork = 30'000'000;
constexpr Work kPatchWorkPerUnit = 5'000;
/// More trades move sites between far places sooner, and leave fewer plain patches.
constexpr double kTradeChance = 0.2;
/// More spread the patches more evenly, and make them less random.
constexpr int kSeedsCompared = 24;
/// That wait for a partner. More find more pairs, and slow each merge under the lock.
constexpr int kMostTrades = 60;
/// In open sites.
constexpr double kLargestPatch = 40;

}  // namespace

void Mosaic::lay(const Solution& plan, bool rough) {
  laid_at_ = ++clock_;
  tiles_.assign(distribution_.sites(), {});
  open_ = plan.open;
  site_of_ = plan.site_of;
  tally_ = Tally(distribution_.quotas, open_);
  for (const int site : open_) tiles_[site] = {.shares = {}, .open = true, .rough = rough};
  for (const Share& row : shares_of(plan)) tiles_[row.site].shares.push_back(row);
  trades_.clear();
  locked_ = 0;
  fruitless_ = 0;
}

/// The least tried of a sample.
int Mosaic::choose_seed() {
  int seed = kNone;
  for (int compared = 0; compared < kSeedsCompared || seed == kNone; ++compared) {
    const int site = random_.pick(open_);
    const bool is_free = !tiles_[site].locked && distribution_.quotas.counts(site);
    if (is_free && (seed == kNone || tiles_[site].tries < tiles_[seed].tries)) seed = site;
  }
  return seed;
}

void Mosaic::add_bypassed_units(const LaneCore& core, Patch& patch) const {
  if (count(open_) == tally_.open_in(0)) return;
  std::vector<bool> near(distribution_.units());
  for (const int site : patch.sites) {
    for (int at = core.first[site]; at < core.first[site + 1]; ++at) near[core.unit[at]] = true;
  }
  for (const int site : open_) {
    if (!distribution_.quotas.counts(site))
      std::ranges::copy_if(tiles_[site].shares, std::back_inserter(patch.shares),
                           [&](const Share& row) { return near[row.unit]; });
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

/// It grows toward the sites whose units are in the core lanes of those it has, the earlier ones counting more.
Patch Mosaic::cut(const Guide& guide) {
  ECHELON_ASSERT(has_free_site());
  const LaneCore& core = *guide.core;
  const int size = std::max(2, static_cast<int>(size_ * random_.uniform(0.7, 1.3)));
  Patch patch{.cut_at = ++clock_};
  std::vector<double> affinity(distribution_.sites());
  std::vector<int> neighbours;
  for (int site = choose_seed(); site != kNone;) {
    Tile& tile = tiles_[site];
    tile.locked = true;
    ++locked_;
    patch.sites.push_back(site);
    tile.tries += 1.0 / count(patch.sites);
    patch.rough = std::exchange(tile.rough, false) || patch.rough;
    patch.shares.insert(patch.shares.end(), tile.shares.begin(), tile.shares.end());
    if (count(patch.sites) == size) break;
    const auto attract = [&](int other, double pull) {
      if (!tiles_[other].open || !distribution_.quotas.counts(other)) return;
      if (affinity[other] == 0) neighbours.push_back(other);
      affinity[other] += pull;
    };
    const double weight = random_.uniform(0.3, 1.7) / std::sqrt(count(patch.sites));
    const int lanes = core.first[site + 1] - core.first[site];
    for (int at = core.first[site]; at < core.first[site + 1]; ++at) attract(site_of_[core.unit[at]], weight / lanes);
    std::erase_if(neighbours, [&](int other) { return tiles_[other].locked; });
    if (neighbours.empty()) {
      site = has_free_site() ? choose_seed() : kNone;
    } else {
      site = std::ranges::max(neighbours, {}, [&](int other) { return affinity[other]; });
    }
  }
  add_bypassed_units(core, patch);
  patch.open_elsewhere = open_;
  std::erase_if(patch.open_elsewhere, [&](int site) { return std::ranges::count(patch.sites, site) > 0; });
  patch.budget = kLeastPatchWork + kPatchWorkPerUnit * count(patch.shares);
  const bool count_binds =
      tally_.open_in(0) == distribution_.quotas.most() && guide.count_price[patch.sites.front()] > 0;
  if (count_binds && !patch.rough && tally_.open_in(0) > 2 * size && random_.chance(kTradeChance))
    ask_for_trade(guide.count_price[patch.sites.front()], patch);
  return patch;
}

bool Mosaic::is_current(const Patch& patch, const PatchResult& result) const {
  const auto unchanged = [&](int site) { return tiles_[site].changed_at < patch.cut_at; };
  const auto still_there = [&](const Share& row) {
    return distribution_.quotas.counts(row.site) || unchanged(row.site) ||
           (!distribution_.split && site_of_[row.unit] == row.site);
  };
  return std::ranges::all_of(patch.sites, unchanged) && std::ranges::all_of(result.sites, unchanged) &&
         std::ranges::all_of(patch.shares, still_there);
}

void Mosaic::count_in(const Patch& patch, const PatchResult& result, int sign) {
  for (const int site : patch.sites) tally_.add(site, -sign);
  for (const int site : result.sites) tally_.add(site, sign);
}

void Mosaic::apply(const Patch& patch, const PatchResult& result) {
  ++clock_;
  std::map<int, std::vector<Share>> served;
  for (const int site : result.sites) served[site];
  std::set<int> bypassed;
  for (const Share& row : patch.shares) {
    if (!distribution_.quotas.counts(row.site)) bypassed.insert(row.unit);
  }
  if (!bypassed.empty()) {
    for (const int site : open_) {
      if (distribution_.quotas.counts(site)) continue;
      std::erase_if(tiles_[site].shares, [&](const Share& row) { return bypassed.contains(row.unit); });
      tiles_[site].changed_at = clock_;
    }
  }
  for (const Share& row : result.shares) {
    if (distribution_.quotas.counts(row.site)) {
      served[row.site].push_back(row);
    } else {
      tiles_[row.site].shares.push_back(row);
      tiles_[row.site].changed_at = clock_;
    }
    site_of_[row.unit] = row.site;
  }
  for (const int site : patch.sites) {
    if (served.contains(site)) continue;
    tiles_[site] = {.shares = {}, .locked = tiles_[site].locked, .changed_at = clock_};
    std::erase(open_, site);
  }
  for (auto& [site, shares] : served) {
    Tile& tile = tiles_[site];
    if (!tile.open) open_.push_back(site);
    const auto same = [](const Share& a, const Share& b) { return a.unit == b.unit && a.share == b.share; };
    if (!tile.open || !std::ranges::equal(shares, tile.shares, same))
      tile = {.shares = std::move(shares), .open = true, .locked = tile.locked, .changed_at = clock_};
  }
  fruitless_ = 0;
}

/// Pairs the patch with a kept one that changes the count the other way, if the two gain together. Else it is kept.
bool Mosaic::trade(const Patch& patch, PatchResult result) {
  const auto is_free = [&](const Trade& kept) {
    return std::ranges::none_of(kept.patch.sites, [&](int site) { return tiles_[site].locked; });
  };
  const auto overlap = [](const std::vector<int>& a, const std::vector<int>& b) {
    return std::ranges::find_first_of(a, b) != a.end();
  };
  std::erase_if(trades_, [&](const Trade& kept) { return !is_current(kept.patch, kept.result); });
  std::ranges::stable_sort(trades_, {}, [](const Trade& kept) { return kept.result.change; });
  for (const Trade& kept : trades_) {
    const bool gain_together = kept.patch.traded != patch.traded && kept.result.change + result.change < 0;
    if (!gain_together || !is_free(kept)) continue;
    if (overlap(kept.patch.sites, patch.sites) || overlap(kept.result.sites, result.sites)) continue;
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
  for (const int site : patch.sites) tiles_[site].locked = false;
  locked_ -= count(patch.sites);
  ECHELON_ASSERT(locked_ >= 0);
  fruitless_ += count(patch.sites);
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
  // Two patches could both hold the same unit of a site that is not counted.
  return patch.traded != 0 && count(open_) == tally_.open_in(0) && trade(patch, std::move(result));
}

std::vector<Share> Mosaic::shares() const {
  std::vector<Share> all;
  for (const int site : open_) all.insert(all.end(), tiles_[site].shares.begin(), tiles_[site].shares.end());
  ECHELON_ASSERT(serves_each_unit_once(distribution_.units(), all));
  return all;
}

}  // namespace echelon
