#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "files/shop_tables.hpp"
#include "model/random.hpp"
#include "support/cbc.hpp"

namespace echelon::test {
namespace {

using Names = std::vector<std::string>;
using Cells = std::vector<Names>;
/// By the names of its row and its column.
using Figures = std::map<std::pair<std::string, std::string>, double>;

struct Cross {
  Names down;
  Names across;
  Figures figures{};
};

/// A small network with round numbers, so that sums are equal by chance, and the tables that someone might make of it.
class Export {
 public:
  explicit Export(std::uint64_t seed) : random_(seed) {
    const Names dcs = some({"North", "DC", "Total Logistics", "Capacity", "007", "Süd; \"neu\"", "#4", "Soma"}, 2, 4);
    const Names customers = some({"Bakery", "Total Wine", "DC", "Customer", "Sum 41", "#12", "São, Paulo", "1", "2",
                                  "Note: inn", "Quantity", "NA", "Total"},
                                 3, 8);
    const Names products = some({"tea", "rice", "Colgate Total", "10", "Latte", "All-purpose", "Milk (1 l)"}, 2, 4);
    rents = filled({dcs, {"fixed_cost"}}, 1, 100);
    demand = filled({customers, products}, 0.9, 5);
    lanes = filled({dcs, customers}, 0.8, 1);
    delimiter_ = random_.pick(std::string(",;\t"));
  }

  std::map<std::string, std::string> files() {
    return {{"dcs.csv", text_of(dcs_cells())},
            {"demand.csv", text_of(random_.chance(0.5) ? matrix(demand, {"customer", "product"}, "") : demand_list())},
            {"customer_lanes.csv",
             text_of(random_.chance(0.6) ? matrix(lanes, {"dc", "customer"}, random_.pick(Names{"", "-", "inf"}))
                                         : lane_list())}};
  }

  Cross rents;
  Cross demand;
  Cross lanes;

 private:
  Names some(Names names, int fewest, int most) {
    random_.shuffle(names);
    names.resize(random_.between(fewest, most));
    return names;
  }

  /// The first two rows and columns are full, so that every name is used and every sum has several terms.
  Cross filled(Cross cross, double density, double step) {
    for (int row = 0; row < count(cross.down); ++row) {
      for (int column = 0; column < count(cross.across); ++column) {
        if (row < 2 || column < 2 || random_.chance(density))
          cross.figures[{cross.down[row], cross.across[column]}] = step * random_.between(1, 12);
      }
    }
    return cross;
  }

  std::string total_name() {
    return random_.pick(Names{"Grand Total", "All", "Gesamtergebnis", "Yhteensä", "ΣΥΝΟΛΟ", "合計"});
  }
  std::string number(double value) { return fmt::format("{}", value); }
  void place(Names& names, const std::string& name) {
    names.insert(random_.chance(0.25) ? names.begin() : names.end(), name);
  }

  Cross with_margins(Cross cross, bool has_row, bool has_column) {
    const std::string name = total_name();
    const Figures body = cross.figures;
    for (const auto& [names, value] : body) {
      if (has_row) cross.figures[{name, names.second}] += value;
      if (has_column) cross.figures[{names.first, name}] += value;
      if (has_row && has_column) cross.figures[{name, name}] += value;
    }
    if (has_row) place(cross.down, name);
    if (has_column) place(cross.across, name);
    return cross;
  }

  Cells matrix(const Cross& plain, const Names& kinds, const std::string& gap) {
    const bool has_row = random_.chance(0.4);
    const Cross cross = with_margins(plain, has_row, random_.chance(0.4));
    const bool is_turned = random_.chance(0.5);
    const double unit = random_.chance(0.2) ? 1000 : 1;
    const std::string corner = random_.pick(Names{kinds[is_turned ? 1 : 0], "", "Row Labels"});
    Cells cells{{unit == 1 ? corner : corner + " (000s)"}};
    const Names& top = is_turned ? cross.down : cross.across;
    cells[0].insert(cells[0].end(), top.begin(), top.end());
    for (const std::string& side : is_turned ? cross.across : cross.down) {
      Names& row = cells.emplace_back(Names{side});
      for (const std::string& name : top) {
        const auto found = cross.figures.find(is_turned ? std::pair(name, side) : std::pair(side, name));
        row.push_back(found == cross.figures.end() ? gap : number(found->second / unit));
      }
    }
    return cells;
  }

  Cells dcs_cells() {
    const bool is_in_thousands = random_.chance(0.3);
    // One sum of two numbers under an unknown word is no evidence.
    const Cross cross = with_margins(rents, count(rents.down) > 2 && random_.chance(0.4), false);
    Cells cells{{"dc", is_in_thousands ? random_.pick(Names{"Fixed cost (k$)", "fixed_cost [TEUR]"}) : "fixed_cost"}};
    for (const std::string& dc : cross.down)
      cells.push_back({dc, number(cross.figures.at({dc, "fixed_cost"}) / (is_in_thousands ? 1000 : 1))});
    return cells;
  }

  Cells demand_list() {
    const bool has_orders = random_.chance(0.4);
    const std::string subtotal = random_.chance(0.3) ? "" : total_name();
    const bool has_subtotals = random_.chance(0.4);
    Cells cells{{"customer", "product", "quantity", "order"}};
    double whole = 0;
    for (const std::string& customer : demand.down) {
      double own = 0;
      for (const std::string& product : demand.across) {
        const auto found = demand.figures.find({customer, product});
        if (found == demand.figures.end()) continue;
        const double part = has_orders && random_.chance(0.4) ? 5 * random_.between(-2, 2) : 0;
        cells.push_back({customer, product, number(found->second - part), number(100 + count(cells))});
        if (part != 0) cells.push_back({customer, product, number(part), number(100 + count(cells))});
        own += found->second;
      }
      if (has_subtotals) cells.push_back({customer, subtotal, number(own), ""});
      whole += own;
    }
    if (random_.chance(0.4)) cells.push_back({total_name(), "", number(whole), ""});
    for (Names& row : cells) row.resize(has_orders ? 4 : 3);
    return cells;
  }

  Cells lane_list() {
    Cells cells{{"DC", "Customer", "Unit cost"}};
    for (const auto& [names, cost] : lanes.figures) cells.push_back({names.first, names.second, number(cost)});
    return cells;
  }

  std::string text_of(const Cells& cells) {
    std::string text = random_.pick(Names{"", "", "Network study 2026\n\n", "Confidential\n"});
    for (Names row : cells) {
      for (std::string& cell : row) {
        if (cell.find_first_of(",;\"") == std::string::npos) continue;
        for (std::size_t at = cell.find('"'); at != std::string::npos; at = cell.find('"', at + 2))
          cell.insert(at, 1, '"');
        cell = fmt::format("\"{}\"", cell);
      }
      text += fmt::format("{}\n", fmt::join(row, std::string(1, delimiter_)));
    }
    return text + random_.pick(Names{"", "", "\nSource: the ledger\n"});
  }

  Random random_;
  char delimiter_ = ',';
};

bool are_same(const Figures& read, const Figures& written) {
  return std::ranges::equal(read, written, [](const auto& a, const auto& b) {
    return a.first == b.first && std::abs(a.second - b.second) < 1e-9 * b.second;
  });
}

bool is_network_of(const Network& net, const Export& source) {
  Figures rents;
  Figures demand;
  Figures lanes;
  for (const Dc& dc : net.dcs) rents[{dc.name, "fixed_cost"}] = dc.fixed_cost;
  for (const Demand& row : net.demand)
    demand[{net.customers[row.customer].name, net.products[row.product].name}] = row.quantity;
  for (const Lane& lane : net.customer_leg.lanes)
    lanes[{net.dcs[lane.origin].name, net.customers[lane.destination].name}] = lane.unit_cost;
  return are_same(rents, source.rents.figures) && are_same(demand, source.demand.figures) &&
         are_same(lanes, source.lanes.figures);
}

using RandomLayouts = ShopTables;

TEST_F(RandomLayouts, AreReadBackTheSameOrRefused) {
  const int seeds = seeds_to_try(1000);
  options_.decimal = DecimalMark::kPoint;
  int refused = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    Export source(seed);
    const Files files = source.files();
    try {
      EXPECT_TRUE(is_network_of(read(files), source))
          << "seed " << seed
          << fmt::format("\n{}\n{}\n{}\n", files.at("dcs.csv"), files.at("demand.csv"), files.at("customer_lanes.csv"))
          << warnings_;
    } catch (const InputError&) {
      ++refused;
    }
  }
  // Most of these have a customer called Customer and one called Quantity across the top of a matrix.
  EXPECT_LE(refused, 2 + seeds / 10);
}

}  // namespace
}  // namespace echelon::test
