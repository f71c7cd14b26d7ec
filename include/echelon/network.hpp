#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace echelon {

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();
/// A lead time or distance that the data does not give.
inline constexpr double kUnknown = -1;
/// The item of a lane that prices one unit of weight, whatever the goods.
inline constexpr int kAnyItem = -1;

enum class DcStatus : std::uint8_t { kOptional, kOpen, kClosed };
enum class Sourcing : std::uint8_t { kSingle, kSplit };

struct Location {
  double latitude = 0;
  double longitude = 0;
};

struct Supplier {
  std::string name;
  std::optional<Location> location{};
};

struct Plant {
  std::string name;
  double capacity = kUnlimited;
  std::optional<Location> location{};
};

struct Dc {
  std::string name;
  double fixed_cost = 0;
  double capacity = kUnlimited;
  double min_throughput = 0;
  double handling_cost = 0;  ///< Per unit of load.
  DcStatus status = DcStatus::kOptional;
  std::optional<Location> location{};
};

struct Customer {
  std::string name;
  double max_lead_time = kUnlimited;  ///< Days.
  double max_distance = kUnlimited;   ///< Kilometres.
  std::optional<Location> location{};
};

struct Product {
  std::string name;
  double weight = 1;
  double capacity_use = 1;
};

struct Material {
  std::string name;
};

struct Demand {
  int customer = 0;
  int product = 0;
  double quantity = 0;
};

struct Production {
  int plant = 0;
  int product = 0;
  double unit_cost = 0;
};

struct Ingredient {
  int product = 0;
  int material = 0;
  double quantity = 0;  ///< Per unit of product.
};

struct Supply {
  int supplier = 0;
  int material = 0;
  double capacity = kUnlimited;
  double unit_cost = 0;
};

struct Lane {
  int origin = 0;
  int destination = 0;
  double unit_cost = 0;
  int item = kAnyItem;  ///< A material on the supplier leg, else a product.
  int mode = 0;
  double lead_time = kUnknown;
  double distance = kUnknown;
};

struct Rate {
  double cost_per_km = 0;
  double base_cost = 0;
  double circuity = 1;
  double km_per_day = kUnknown;
  int mode = 0;
};

/// Freight between two echelons. The rates apply only when there are no lanes.
struct Leg {
  std::vector<Lane> lanes{};
  std::vector<Rate> rates{};
};

/// A whole instance. Every `int` in it is a position in one of its vectors.
struct Network {
  std::vector<Supplier> suppliers{};
  std::vector<Plant> plants{};
  std::vector<Dc> dcs{};
  std::vector<Customer> customers{};
  std::vector<Product> products{};
  std::vector<Material> materials{};
  std::vector<std::string> modes{""};

  std::vector<Demand> demand{};
  std::vector<Production> production{};
  std::vector<Ingredient> bom{};
  std::vector<Supply> supply{};

  Leg supplier_leg{};  ///< Suppliers to plants.
  Leg plant_leg{};     ///< Plants to DCs.
  Leg customer_leg{};  ///< DCs to customers.

  std::optional<int> max_open_dcs{};
  Sourcing sourcing = Sourcing::kSingle;
};

}  // namespace echelon
