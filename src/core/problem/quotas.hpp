#pragma once

#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"

namespace echelon {

/// A set of sites of which between `least` and `most` are open.
struct Quota {
  int least = 0;
  int most = 0;
  int parent = kNone;  ///< The set that holds it, which comes earlier.
};

/// Nested sets of sites: all sites, each group, and the sizes of each site. It answers every question about counts.
struct Quotas {
  /// The cheapest allowed set, and the prices on the counts that prove it so.
  struct Choice {
    bool feasible = false;
    std::vector<int> chosen;        ///< Of the optional sites.
    double value = 0;               ///< Their total.
    std::vector<double> threshold;  ///< By set: a site directly in it is worth choosing below this value.
    double dual_value =
        0;  ///< A lower bound on `value`, which rises by |value - threshold| where a site is forced against it.
  };

  std::vector<Quota> sets;  ///< The first holds all others.
  std::vector<int> set_of;  ///< By site: the smallest set that holds it, or kNone for one that is not counted.

  [[nodiscard]] int most() const { return sets[0].most; }
  /// Whether the only rule is the most in all.
  [[nodiscard]] bool is_simple() const { return count(sets) == 1 && sets[0].least == 0; }
  [[nodiscard]] bool counts(int site) const { return set_of[site] != kNone; }
  [[nodiscard]] bool holds(int set, int site) const;
  [[nodiscard]] bool allows(const std::vector<int>& open) const;
  /// `value` and `status` are by site.
  [[nodiscard]] Choice cheapest(const std::vector<double>& value, const std::vector<DcStatus>& status) const;
  /// The rules for `sites` alone, numbered by their position there, while `open_elsewhere` stay open.
  [[nodiscard]] Quotas within(const std::vector<int>& sites, const std::vector<int>& open_elsewhere) const;
};

/// How many sites are open in each set, as they open and close.
class Tally {
 public:
  explicit Tally(const Quotas& quotas, const std::vector<int>& open = {});

  /// `sign` is 1 to open the site and -1 to close it.
  void add(int site, int sign);

  [[nodiscard]] int open_in(int set) const { return open_[set]; }
  /// The smallest set around the site that can take no more, or kNone.
  [[nodiscard]] int full_set(int site) const;
  [[nodiscard]] bool has_room(int site) const { return full_set(site) == kNone; }
  /// Whether the site is in a set that has too many, or too few.
  [[nodiscard]] bool is_crowded(int site) const;
  [[nodiscard]] bool is_wanted(int site) const;
  /// Over all sets: how many sites are too many, and how many too few.
  [[nodiscard]] int surplus() const { return surplus_; }
  [[nodiscard]] int shortage() const { return shortage_; }
  [[nodiscard]] int breaches() const { return surplus_ + shortage_; }

 private:
  const Quotas* quotas_;
  std::vector<int> open_;
  int surplus_ = 0;
  int shortage_ = 0;
};

}  // namespace echelon
