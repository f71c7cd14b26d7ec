#pragma once

#include <map>
#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "files/io/mps_file.hpp"

namespace echelon {

/// The lanes and lines of one period that cost something to use at all. Each has a whole column that opens it, and a
/// lane may have one that counts its trucks.
class MpsCharges {
 public:
  /// Before the rows. `name` is that of the lane or line, and `flow` that of a column that needs it open.
  void add(const std::string& name, const LaneCharges& charges, const std::string& flow, double most_flow);
  void rows(MpsFile& file) const;
  /// For the present column, if it has been added. One of it weighs `weight`.
  void entries(MpsFile& file, const std::string& name, const std::string& flow, double weight) const;
  void columns(MpsFile& file) const;

 private:
  struct Gate {
    LaneCharges charges;
    std::map<std::string, double> most_flows{};
  };

  std::map<std::string, Gate> gates_;
};

}  // namespace echelon
