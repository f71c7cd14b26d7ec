#pragma once

#include "echelon/io.hpp"
#include "files/io/network_writer.hpp"
#include "support/process.hpp"

namespace echelon::test {

/// A sound folder "net", of which a test replaces some table.
class SmallTables : public InScratch {
 protected:
  SmallTables() {
    put("net/dcs.csv", "dc,fixed_cost,capacity\nSão Paulo,1234.5,2000\n007,800,\n");
    put("net/demand.csv", "customer,quantity\nAna,10\nBob,20\n");
    put("net/customer_lanes.csv", "dc,customer,unit_cost\nSão Paulo,Ana,1\nSão Paulo,Bob,2\n007,Bob,3\n");
    options_.on_warning = [this](const std::string& text) { warnings_ += text + "\n"; };
  }
  Network read() { return read_network(at("net"), options_); }
  std::string fault_with(const std::string& file, const std::string& bytes) {
    put("net/" + file, bytes);
    return input_error([&] { read(); });
  }

  ReadOptions options_;
  std::string warnings_;
};

}  // namespace echelon::test
