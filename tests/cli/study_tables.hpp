#pragma once

// Tables as JSON: an array of rows for each name. They are made and edited here without any of the product's code.

#include <algorithm>
#include <set>
#include <string>

#include "app/report/json.hpp"
#include "model/random.hpp"

namespace echelon::test {

inline constexpr int kStudyDcs = 4;
inline constexpr int kStudyCustomers = 5;

inline std::string numbered(const char* letter, int at) { return letter + std::to_string(at); }

inline std::string as_csv(const Json& rows) {
  std::set<std::string> columns;
  for (const Json& row : rows) {
    for (const auto& cell : row.items()) columns.insert(cell.key());
  }
  std::string csv;
  for (const std::string& column : columns) csv += column + ",";
  for (const Json& row : rows) {
    csv.back() = '\n';
    for (const std::string& column : columns) {
      const Json cell = row.value(column, Json(""));
      csv += (cell.is_string() ? cell.get<std::string>() : cell.dump()) + ",";
    }
  }
  csv.back() = '\n';
  return csv;
}

inline void scale_cells(Json& rows, const char* column, double factor, const Json& where = Json::object()) {
  for (Json& row : rows) {
    const auto fits = [&](const auto& cell) { return row.value(cell.key(), Json()) == cell.value(); };
    const auto wanted = where.items();
    if (row.contains(column) && std::all_of(wanted.begin(), wanted.end(), fits))
      row[column] = factor * row[column].get<double>();
  }
}

/// `kind` is dc or plant, and an empty period means all.
inline void set_status(Json& tables, const std::string& kind, const Json& site, const Json& period, bool is_open) {
  const char* status = is_open ? "open" : "closed";
  if (!period.get<std::string>().empty())
    return tables[kind + "_periods"].push_back({{kind, site}, {"period", period}, {"status", status}});
  for (Json& row : tables[kind + "s"]) {
    if (row[kind] == site) row["status"] = status;
  }
}

/// The others stay in the table, since one of them may be what a change of size starts from.
inline void allow_only_sizes(Json& tables, const Json& dc, const std::set<Json>& sizes) {
  for (Json& row : tables["dc_sizes"]) {
    if (row["dc"] == dc && !sizes.contains(row["size"])) row["fixed_cost"] = 1e6;
  }
}

/// Each of the rows has a customer and its dc, and may have a period.
inline void pin_assignments(Json& tables, const Json& rows) {
  for (const Json& row : rows) {
    for (const Json& dc : Json(tables["dcs"])) {
      if (dc["dc"] == row["dc"]) continue;
      Json ban{{"leg", "customer"}, {"origin", dc["dc"]}, {"destination", row["customer"]}, {"max", 0}};
      if (row.contains("period")) ban["period"] = row["period"];
      tables["flow_limits"].push_back(ban);
    }
  }
}

/// A network whose best plan is today's, if that breaks no limit.
inline Json pinned_to_today(Json tables) {
  pin_assignments(tables, Json(tables["today"]));
  for (const std::string kind : {"dc", "plant"}) {
    for (Json& site : tables[kind + "s"]) site["status"] = site["existing"] == "no" ? "closed" : "open";
  }
  for (const Json& dc : Json(tables["dcs"])) allow_only_sizes(tables, dc["dc"], {dc["existing"]});
  for (const char* table : {"dcs", "dc_sizes"}) {
    for (Json& row : tables[table]) row.erase("capacity");
  }
  return tables;
}

class RandomStudy {
 public:
  /// The seed's lowest bits choose sizes, costs of change, and no periods, years or seasons.
  explicit RandomStudy(int seed)
      : random_(seed), has_sizes_(seed % 2 == 0), has_changes_(seed % 4 < 3), time_(seed % 3) {}

  /// The DCs that serve today are marked as existing, at the cheapest size that holds their load.
  Json tables() {
    add_customers();
    add_periods();
    for (int dc = 0; dc < kStudyDcs; ++dc) add_dc(dc);
    for (int plant = 0; plant < 2; ++plant) {
      Json row = site("plant", numbered("P", plant));
      row.update({{"fixed_cost", random_.between(50, 300)}, {"existing", plant == 0 ? "yes" : "no"}});
      tables_["plants"].push_back(row);
      tables_["production"].push_back({{"plant", row["plant"]}, {"unit_cost", random_.between(1, 8)}});
    }
    tables_["rates"] = {{{"leg", "customer"}, {"cost_per_km", 0.3}, {"co2_per_km", 0.1}, {"shipment_cost", 4}},
                        {{"leg", "plant"}, {"cost_per_km", 0.1}, {"co2_per_km", 0.2}}};
    return tables_;
  }

 private:
  static constexpr double kGrowth = 1.6;

  Json place(const char* kind, const std::string& name) {
    return {{kind, name}, {"x", random_.uniform(0, 100)}, {"y", random_.uniform(0, 100)}};
  }

  Json site(const char* kind, const std::string& name) {
    Json row = place(kind, name);
    if (has_changes_)
      row.update({{"opening_cost", random_.between(20, 200)}, {"closing_cost", random_.between(0, 150)}});
    return row;
  }

  void add_customers() {
    for (int customer = 0; customer < kStudyCustomers; ++customer) {
      Json row = place("customer", numbered("C", customer));
      row["shipments"] = random_.between(1, 6);
      const int quantity = random_.between(5, 20);
      const int dc = random_.below(2);
      loads_[dc] += quantity;
      tables_["customers"].push_back(row);
      tables_["demand"].push_back({{"customer", row["customer"]}, {"quantity", quantity}});
      tables_["today"].push_back({{"customer", row["customer"]}, {"dc", numbered("D", dc)}});
    }
  }

  void add_periods() {
    if (time_ == 0) return;
    tables_["periods"] = {{{"period", "early"}, {"weight", 1}, {"discount", 1}, {"demand_factor", 1}},
                          {{"period", "late"}, {"weight", 2}, {"discount", 0.9}, {"demand_factor", kGrowth}}};
    tables_["settings"].push_back({{"setting", "design"}, {"value", time_ == 1 ? "evolving" : "fixed"}});
  }

  void add_dc(int dc) {
    Json row = site("dc", numbered("D", dc));
    const int rent = random_.between(60, 200);
    row["existing"] = loads_[dc] > 0 ? "yes" : "no";
    if (!has_sizes_) {
      row.update({{"fixed_cost", rent}, {"capacity", random_.between(60, 170)}});
      return tables_["dcs"].push_back(row);
    }
    const double opening = row.value("opening_cost", 0.0);
    const double load = loads_[dc] * (time_ == 2 ? kGrowth : 1);
    for (const auto& [size, capacity, factor] :
         {std::tuple("large", 170, 2.5), {"medium", 50, 1.6}, {"small", 25, 1}}) {
      tables_["dc_sizes"].push_back({{"dc", row["dc"]},
                                     {"size", size},
                                     {"capacity", capacity},
                                     {"fixed_cost", factor * rent},
                                     {"opening_cost", factor * opening}});
      if (load > 0 && load <= capacity) row["existing"] = size;
    }
    row.erase("opening_cost");
    tables_["dcs"].push_back(row);
  }

  Random random_;
  bool has_sizes_;
  bool has_changes_;
  int time_;
  std::vector<double> loads_ = std::vector<double>(kStudyDcs);
  Json tables_;
};

}  // namespace echelon::test
