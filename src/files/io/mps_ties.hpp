#pragma once

#include <set>
#include <tuple>

#include "files/io/mps_file.hpp"
#include "model/verify.hpp"

// The parts of the exported model for storage and for fixed assignments. Each writes nothing without its rule.
namespace echelon {

/// A column for each site, product and period that keeps goods. The site is open in that period and in the next.
class MpsStorage {
 public:
  MpsStorage(const Network& network, MpsFile& file);

  void rows();
  /// For the present column, which has the site open in the period.
  void opening_entries(int period, int site);
  void columns();

 private:
  /// Of one product. What weighs nothing takes no storage, so each has a limit of its own.
  [[nodiscard]] double most_kept_at(int site, int product) const;

  const Network& net_;
  MpsFile& file_;
  std::vector<double> most_;  ///< By product.
  std::vector<int> sites_;    ///< Those with storage.
};

/// A column for each source of what is sourced as one, which its share equals in every period with demand.
class MpsSources {
 public:
  MpsSources(const Verifier& verifier, MpsFile& file) : verifier_(verifier), file_(file) {}

  /// Before the rows, for each way to serve in any period.
  void add(const Assignment& way);
  void rows();
  /// For the present column, which serves in this way.
  void entries(const Assignment& way);
  void columns();

 private:
  using Key = std::tuple<int, int, int, int>;

  static Key key_of(const Assignment& way) { return {way.customer, way.product, way.dc, way.plant}; }
  static std::string name_of(const char* kind, const Key& key);
  [[nodiscard]] bool has_demand(const Key& key, int period) const;

  const Verifier& verifier_;
  MpsFile& file_;
  std::set<Key> ways_;
};

}  // namespace echelon
