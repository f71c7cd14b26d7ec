#pragma once

#include <map>
#include <string>

#include "echelon/io.hpp"
#include "model/freight.hpp"
#include "support/process.hpp"

namespace echelon::test {

/// A sound folder "net" of two DCs and three shops, whose loads are 20, 25 and 30.
class ShopTables : public InScratch {
 protected:
  using Files = std::map<std::string, std::string>;

  ShopTables() {
    options_.on_warning = [this](const std::string& text) { warnings_ += text + "\n"; };
  }

  /// These files are laid over the sound ones. An empty one takes its namesake away.
  void lay(const Files& files) {
    Files all = files;
    all.insert({{"dcs.csv", "dc,fixed_cost,capacity\nNorth,100,50\nSouth,120,50\n"},
                {"demand.csv", "customer,quantity\nBakery,20\nGrocer,25\nHotel,30\n"},
                {"customer_lanes.csv",
                 "dc,customer,unit_cost\nNorth,Bakery,1\nNorth,Grocer,2\nNorth,Hotel,4\nSouth,Bakery,5\nSouth,Grocer,"
                 "3\nSouth,Hotel,1\n"}});
    fs::remove_all(at("net"));
    warnings_.clear();
    for (const auto& [name, bytes] : all) {
      if (!bytes.empty()) put("net/" + name, bytes);
    }
  }
  Network read(const Files& files) {
    lay(files);
    return read_network(at("net"), options_);
  }
  std::string fault(const Files& files) {
    return input_error([&] { read(files); });
  }
  std::string warnings_of(const Files& files) {
    read(files);
    return warnings_;
  }
  /// By customer, in the order in which they are met.
  std::vector<double> loads(const Files& files) { return customer_loads(read(files)); }
  void expect_usual_loads(const std::string& demand) {
    SCOPED_TRACE(demand);
    ASSERT_EQ(fault({{"demand.csv", demand}}), "(no error)");
    EXPECT_THAT(loads({{"demand.csv", demand}}), testing::ElementsAre(20, 25, 30));
  }
  static std::string mapping(const std::string& lines) { return "table,column,source,scale,value\n" + lines; }

  ReadOptions options_;
  std::string warnings_;
};

}  // namespace echelon::test
