#include "files/io/mps_ties.hpp"

#include <algorithm>

#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {

MpsStorage::MpsStorage(const Network& network, MpsFile& file)
    : net_(network),
      file_(file),
      most_(most_kept(network)),
      sites_(indices(has_storage(network) ? site_count(network) : 0)) {
  std::erase_if(sites_, [&](int site) { return storage_at(network, site) == 0; });
}

double MpsStorage::most_kept_at(int site, int product) const {
  if (!is_plant(net_, site)) return most_[product];
  const auto is_its = [&](const Production& row) {
    return row.plant == site - count(net_.dcs) && row.product == product;
  };
  return std::ranges::any_of(net_.production, is_its) ? most_[product] : 0;
}

void MpsStorage::rows() {
  for (int period = 0; period < count(net_.periods); ++period) {
    file_.enter_period(period, 1);
    for (const int site : sites_) {
      // Such a plant has no column.
      const bool is_always_open = is_plant(net_, site) && !has_plant_rules(net_);
      file_.row('L', mps_name("storage", site), storage_at(net_, site));
      for (int product = 0; product < count(most_); ++product) {
        for (const char* end : {"keeps", "finds"})
          file_.row('L', mps_name(end, site, product), is_always_open ? most_[product] : 0);
      }
    }
  }
}

void MpsStorage::opening_entries(int period, int site) {
  for (int product = 0; product < count(most_) && std::ranges::binary_search(sites_, site); ++product) {
    for (const char* end : {"keeps", "finds"}) file_.entry_in(period, mps_name(end, site, product), -most_[product]);
  }
}

void MpsStorage::columns() {
  for (int period = 0; period < count(net_.periods); ++period) {
    const int next = period_after(net_, period);
    file_.enter_period(period, running_factor(net_, period));
    for (const int site : sites_) {
      for (int product = 0; product < count(most_) && next != kNone; ++product) {
        if (most_kept_at(site, product) == 0) continue;
        const std::string balance =
            is_plant(net_, site) ? mps_name("made", site - count(net_.dcs), product) : mps_name("need", site, product);
        file_.begin_column(mps_name("keep", site, product), keeping_cost(net_, site, product), false);
        file_.entry(balance, -1);
        file_.entry(mps_name("storage", site), net_.products[product].weight);
        file_.entry(mps_name("keeps", site, product), 1);
        file_.entry_in(next, balance, 1);
        file_.entry_in(next, mps_name("finds", site, product), 1);
      }
    }
  }
}

std::string MpsSources::name_of(const char* kind, const Key& key) {
  const auto [customer, product, dc, plant] = key;
  return mps_name(std::string(kind) + (dc == kAbsent ? "_direct" : ""), dc, plant, customer, product);
}

bool MpsSources::has_demand(const Key& key, int period) const {
  return !verifier_.period(period).demand(std::get<0>(key), std::get<1>(key)).empty();
}

void MpsSources::add(const Assignment& way) {
  if (fixes_assignments(verifier_.network()) && (way.dc != kAbsent || way.plant != kAbsent)) ways_.insert(key_of(way));
}

void MpsSources::rows() {
  for (int period = 0; period < count(verifier_.network().periods); ++period) {
    file_.enter_period(period, 1);
    for (const Key& key : ways_) {
      if (has_demand(key, period)) file_.row('E', name_of("same", key));
    }
  }
}

void MpsSources::entries(const Assignment& way) {
  if (ways_.contains(key_of(way))) file_.entry(name_of("same", key_of(way)), 1);
}

void MpsSources::columns() {
  file_.enter_period(kAbsent, 1);
  for (const Key& key : ways_) {
    file_.begin_column(name_of("always", key), 0, false);
    for (int period = 0; period < verifier_.periods(); ++period) {
      if (has_demand(key, period)) file_.entry_in(period, name_of("same", key), -1);
    }
  }
}

}  // namespace echelon
