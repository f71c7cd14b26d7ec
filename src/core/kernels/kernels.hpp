#pragma once

namespace echelon {

/// Exchange lists and rows of open sites are padded to a multiple of this, with infinite costs.
inline constexpr int kLanes = 8;

constexpr int padded(int size) { return (size + kLanes - 1) / kLanes * kLanes; }

/// The units in one plane of a tile.
inline constexpr int kTileUnits = 32;

/// One of the two sites of an exchange, and the units that could leave it for the other.
struct ExchangeSide {
  const double* load;
  const double* cost;  ///< Change in cost if the unit moves.
  int size;
  double excess;     ///< site load minus capacity.
  double shortfall;  ///< Minimum throughput minus site load.
  double weight;     ///< Penalty per unit of either.
};

/// What each unit gains at one site is `value - cost - price * load`.
struct GainRow {
  const double* value;
  const double* cost;
  const double* load;
  int size;
};

/// The hot loops. Every set gives bit-identical results, so a seed gives one plan on any processor.
struct Kernels {
  const char* name;
  /// The least cost change plus resulting penalty over all shifts and swaps between two sites.
  double (*best_exchange)(const ExchangeSide& a, const ExchangeSide& b);
  /// The sum of the positive gains.
  double (*total_gain)(const GainRow& row, double price);
  /// Writes the units whose gain is above `floor`, in rising order, and returns their number.
  int (*gains_above)(const GainRow& row, double price, double floor, int* units);
  /// `least[i] = min(least[i], (cost[i] - offset) * scale)` over a padded row.
  void (*lower_to)(double* least, const double* cost, double offset, double scale, int size);
  /// The first position of the least `cost[i] + price[i] * load` over a padded row.
  int (*cheapest)(const double* cost, const double* price, double load, int size);
  /// `total[i] += scale * row[i]`.
  void (*add_scaled)(double* total, const double* row, double scale, int size);
  /// `total[i] -= weight[k] * planes[k][i]` for each k below `size`, over planes of `kTileUnits` that lie end to end.
  void (*subtract_planes)(double* total, const double* planes, const double* weight, int size);
};

/// The widest set that this processor runs. The variable ECHELON_KERNELS names another.
const Kernels& kernels();

/// The set of that name (scalar, baseline, avx2, avx512), or null where this processor cannot run it.
const Kernels* kernels_named(const char* name);

}  // namespace echelon
