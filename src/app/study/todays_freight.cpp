#include "app/study/todays_freight.hpp"

#include <map>
#include <tuple>

#include "files/places/territories.hpp"
#include "model/periods.hpp"

namespace echelon {
namespace {

class FreightBook {
 public:
  void add(const Verifier& verifier, const Assignment& row, double times) {
    const Network& net = verifier.network();
    const bool is_direct = row.dc == kAbsent;
    const int origin = is_direct ? row.plant : row.dc;
    const Freight& freight = verifier.freight(is_direct ? LegKind::kDirect : LegKind::kCustomer);
    const std::string& from = is_direct ? net.plants[origin].country : net.dcs[origin].country;
    const std::string& to = net.customers[row.customer].country;
    const bool goes_abroad = !from.empty() && !to.empty() && country_code(from) != country_code(to);
    const auto enter = [&](int mode, double load, double cost) {
      if (load == 0 && (cost == 0 || cost == kInfinity)) return;
      FreightLine& line = lines_[{is_direct, origin, goes_abroad, cost < kInfinity ? mode : kAbsent}];
      line = {is_direct ? net.plants[origin].name : net.dcs[origin].name,
              cost < kInfinity ? net.modes[mode] : "",
              goes_abroad,
              cost < kInfinity,
              line.load + times * load,
              cost < kInfinity ? line.freight + times * cost : 0};
    };
    Freight::Link link = verifier.link(row);
    if (freight.is_by_tariffs(origin, row.customer) && !link.lanes().empty()) {
      const double factor = leg_of(net, is_direct ? LegKind::kDirect : LegKind::kCustomer).tariff_factor;
      for (const auto& [mode, share] : freight.rated()->modes(origin, row.customer))
        enter(mode, share.weight * verifier.load(row), factor * share.cost * verifier.load(row));
      return;
    }
    if (verifier.delivery(row).cost == kInfinity) link.lift_limits();
    for (const Demand& want : verifier.demand(row.customer, row.product)) {
      const Shipment way = link.ship(want.product);
      const double units = row.share * want.quantity;
      enter(way.mode, units * net.products[want.product].weight, units * way.unit_cost);
    }
  }

  [[nodiscard]] std::vector<FreightLine> lines() const {
    std::vector<FreightLine> all;
    all.reserve(lines_.size());
    for (const auto& [key, line] : lines_) all.push_back(line);
    return all;
  }

 private:
  std::map<std::tuple<bool, int, bool, int>, FreightLine> lines_;
};

}  // namespace

std::vector<FreightLine> todays_freight(const Verifier& verifier) {
  const Network& network = verifier.network();
  const bool counts_all = network.design == DesignKind::kFixed;
  FreightBook book;
  for (int period = 0; period < (counts_all ? verifier.periods() : 1); ++period) {
    for (const Assignment& row : network.today)
      book.add(verifier.period(period), row, counts_all ? period_of(network, period).weight : 1);
  }
  return book.lines();
}

}  // namespace echelon
