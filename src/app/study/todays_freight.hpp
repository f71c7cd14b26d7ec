#pragma once

#include <string>
#include <vector>

#include "model/verify.hpp"

namespace echelon {

/// What one DC or plant sends to customers by one mode, within its country or abroad.
struct FreightLine {
  std::string source;
  std::string mode;
  bool goes_abroad = false;
  bool has_price = true;
  double load = 0;
  double freight = 0;  ///< Without duties.
};

/// The last leg of the table `today`, whatever the customers' limits, to hold against the books. Under a fixed design
/// the periods count by their weights, and else the first alone does.
std::vector<FreightLine> todays_freight(const Verifier& verifier);

}  // namespace echelon
