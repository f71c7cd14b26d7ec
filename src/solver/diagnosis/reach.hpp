#pragma once

#include <string>
#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

/// Which DCs could serve which customers, whatever the others do.
class Reach {
 public:
  explicit Reach(const Problem& problem);

  /// Whether some plant can make the product and ship it to the DC.
  [[nodiscard]] bool is_supplied(int dc, int product) const;
  /// The DC may open, has a lane within the service limits, has room for the customer and can get its products.
  [[nodiscard]] bool serves(int dc, int customer) const;
  [[nodiscard]] std::vector<int> dcs_for(int customer) const;

 private:
  const Problem& problem_;
  std::vector<bool> fully_supplied_;
};

/// "DC 'Lyon'", with its size if it has one; or the direct deliveries of a plant; or the unmet demand.
std::string site_name(const Network& network, const Site& site);

/// By customer: whether it has to be served.
std::vector<bool> must_be_served(const Problem& problem);

}  // namespace echelon
