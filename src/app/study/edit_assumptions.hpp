#pragma once

#include <string>
#include <vector>

#include "app/study/scenario_table.hpp"
#include "files/io/network_writer.hpp"

namespace echelon {

/// What is doubtful about an edited network, beyond what is about the base.
class EditAssumptions {
 public:
  /// The base must outlive it.
  explicit EditAssumptions(const Network& base);

  std::vector<std::string> of(const Scenario& scenario, const Network& edited);

 private:
  const Network& base_;
  Fingerprint fingerprint_;
  std::vector<std::string> of_base_;
  bool has_read_base_ = false;  ///< So that those hold what the reader says of it, too.
};

}  // namespace echelon
