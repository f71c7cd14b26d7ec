#include "files/io/mps.hpp"

#include <fmt/format.h>

#include "files/table/staged_files.hpp"
#include "model/verify.hpp"

namespace echelon {
namespace {

std::string name(const char* kind, int first) { return fmt::format("{}_{}", kind, first + 1); }
std::string name(const char* kind, int first, int second) {
  return fmt::format("{}_{}_{}", kind, first + 1, second + 1);
}
std::string name(const char* kind, int first, int second, int third) {
  return fmt::format("{}_{}", name(kind, first, second), third + 1);
}

/// It reads the network through the verifier alone, so that the model is a check on the search.
class MpsWriter {
 public:
  MpsWriter(const Network& network, StagedFiles& out)
      : net_(network),
        verifier_(network),
        out_(out),
        costs_(count(network.dcs), count(network.customers), kInfinity),
        total_load_(sum(customer_loads(network))) {
    for (int dc = 0; dc < costs_.rows(); ++dc) {
      for (int customer = 0; customer < costs_.columns(); ++customer) {
        if (!verifier_.demand(customer).empty())
          costs_[dc][customer] =
              verifier_.delivery_cost(dc, customer) + net_.dcs[dc].handling_cost * verifier_.load(customer);
      }
    }
  }

  void write() {
    const bool split = net_.sourcing == Sourcing::kSplit;
    out_.write("NAME echelon FREE\nROWS\n N cost\n");
    distribution_rows();
    if (has_plants()) supply_rows();
    out_.write("COLUMNS\n M1 'MARKER' 'INTORG'\n");
    for (int dc = 0; dc < count(net_.dcs); ++dc) opening_column(dc);
    if (!split) each_lane([&](int dc, int customer) { serving_column(dc, customer); });
    out_.write(" M2 'MARKER' 'INTEND'\n");
    if (split) each_lane([&](int dc, int customer) { serving_column(dc, customer); });
    if (has_plants()) product_columns();
    if (has_plants()) material_columns();
    out_.write("RHS\n" + right_sides_ + "BOUNDS\n");
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      const DcStatus status = net_.dcs[dc].status;
      out_.write(fmt::format(" {} bound {} {}\n", status == DcStatus::kOptional ? "UP" : "FX", name("open", dc),
                             status == DcStatus::kClosed ? 0 : 1));
    }
    each_lane([&](int dc, int customer) { out_.write(fmt::format(" UP bound {} 1\n", name("serve", dc, customer))); });
    out_.write("ENDATA\n");
  }

 private:
  [[nodiscard]] bool has_plants() const { return !net_.plants.empty(); }

  template <class Visit>
  void each_lane(const Visit& visit) const {
    for (int dc = 0; dc < costs_.rows(); ++dc) {
      for (int customer = 0; customer < costs_.columns(); ++customer) {
        if (costs_[dc][customer] < kInfinity) visit(dc, customer);
      }
    }
  }

  void row(char sense, const std::string& row_name, double right_side = 0) {
    out_.write(fmt::format(" {} {}\n", sense, row_name));
    if (right_side != 0) right_sides_ += fmt::format(" rhs {} {}\n", row_name, right_side);
  }

  void begin_column(std::string column, double cost) {
    column_ = std::move(column);
    out_.write(fmt::format(" {} cost {}\n", column_, cost));
  }

  void entry(const std::string& row_name, double value) {
    if (value != 0) out_.write(fmt::format(" {} {} {}\n", column_, row_name, value));
  }

  void distribution_rows() {
    for (int customer = 0; customer < count(net_.customers); ++customer) {
      if (!verifier_.demand(customer).empty()) row('E', name("demand", customer), 1);
    }
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      row('L', name("capacity", dc));
      if (net_.dcs[dc].min_throughput > 0) row('G', name("minimum", dc));
    }
    each_lane([&](int dc, int customer) { row('L', name("link", dc, customer)); });
    row('G', "cover", total_load_);
    if (net_.max_open_dcs) row('L', "max_open_dcs", *net_.max_open_dcs);
  }

  void supply_rows() {
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (int product = 0; product < count(net_.products); ++product) row('G', name("need", dc, product));
    }
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      if (net_.plants[plant].capacity < kUnlimited) row('L', name("plant", plant), net_.plants[plant].capacity);
      for (int material = 0; material < count(net_.materials); ++material) row('G', name("bom", plant, material));
    }
    for (const Supply& source : net_.supply) {
      if (source.capacity < kUnlimited) row('L', name("supply", source.supplier, source.material), source.capacity);
    }
  }

  void opening_column(int at) {
    const Dc& dc = net_.dcs[at];
    begin_column(name("open", at), dc.fixed_cost);
    entry(name("capacity", at), -std::min(dc.capacity, total_load_));
    entry(name("minimum", at), -dc.min_throughput);
    for (int customer = 0; customer < costs_.columns(); ++customer) {
      if (costs_[at][customer] < kInfinity) entry(name("link", at, customer), -1);
    }
    entry("cover", std::min(dc.capacity, total_load_));
    if (net_.max_open_dcs) entry("max_open_dcs", 1);
  }

  void serving_column(int dc, int customer) {
    begin_column(name("serve", dc, customer), costs_[dc][customer]);
    entry(name("demand", customer), 1);
    entry(name("capacity", dc), verifier_.load(customer));
    if (net_.dcs[dc].min_throughput > 0) entry(name("minimum", dc), verifier_.load(customer));
    entry(name("link", dc, customer), 1);
    if (!has_plants()) return;
    for (const Demand& want : verifier_.demand(customer)) entry(name("need", dc, want.product), -want.quantity);
  }

  void product_columns() {
    std::vector<std::vector<Ingredient>> recipes(net_.products.size());
    for (const Ingredient& part : net_.bom) recipes[part.product].push_back(part);
    for (const Production& making : net_.production) {
      for (int dc = 0; dc < count(net_.dcs); ++dc) {
        const double freight = verifier_.freight(LegKind::kPlant).link(making.plant, dc).ship(making.product).unit_cost;
        if (freight == kInfinity) continue;
        begin_column(name("ship", making.plant, dc, making.product), making.unit_cost + freight);
        entry(name("need", dc, making.product), 1);
        if (net_.plants[making.plant].capacity < kUnlimited)
          entry(name("plant", making.plant), net_.products[making.product].capacity_use);
        for (const Ingredient& part : recipes[making.product])
          entry(name("bom", making.plant, part.material), -part.quantity);
      }
    }
  }

  void material_columns() {
    for (const Supply& source : net_.supply) {
      for (int plant = 0; plant < count(net_.plants); ++plant) {
        const double freight =
            verifier_.freight(LegKind::kSupplier).link(source.supplier, plant).ship(source.material).unit_cost;
        if (freight == kInfinity) continue;
        begin_column(name("buy", source.supplier, plant, source.material), source.unit_cost + freight);
        entry(name("bom", plant, source.material), 1);
        if (source.capacity < kUnlimited) entry(name("supply", source.supplier, source.material), 1);
      }
    }
  }

  const Network& net_;
  Verifier verifier_;
  StagedFiles& out_;
  Matrix costs_;
  double total_load_;
  std::string column_;
  std::string right_sides_;
};

}  // namespace

void write_mps(const Network& network, const std::filesystem::path& file) {
  StagedFiles files;
  files.open(file);
  MpsWriter(network, files).write();
  files.commit();
}

}  // namespace echelon
