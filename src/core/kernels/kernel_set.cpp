// Compiled once for each instruction set. It calls no inline library function: the linker could pick this file's
// wide copy of one for code that must run on older processors.

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "core/kernels/kernels.hpp"

namespace echelon {
namespace {

constexpr int kWidth = ECHELON_KERNEL_WIDTH;
constexpr double kNoMove = __builtin_huge_val();

// A register of doubles. With one lane it is a plain double, which gives the scalar set.
#if ECHELON_KERNEL_WIDTH == 1
using Pack = double;
inline double lane_of(Pack pack, int /*lane*/) { return pack; }
#else
using Pack = double __attribute__((vector_size(kWidth * sizeof(double))));
inline double lane_of(Pack pack, int lane) { return pack[lane]; }
#endif

inline Pack load_pack(const double* from) {
  Pack pack;
  __builtin_memcpy(&pack, from, sizeof pack);
  return pack;
}

inline Pack spread(double value) { return value - Pack{}; }

template <class Number>
inline Number lesser(Number a, Number b) {
  return a < b ? a : b;
}

template <class Number>
inline Number greater(Number a, Number b) {
  return a > b ? a : b;
}

inline double least_lane(Pack pack) {
  double least = lane_of(pack, 0);
  for (int lane = 1; lane < kWidth; ++lane) least = lesser(least, lane_of(pack, lane));
  return least;
}

double best_exchange(const ExchangeSide& a, const ExchangeSide& b) {
  const Pack zero = spread(0);
  const auto penalty = [&](Pack a_to_b) {
    return a.weight * greater(greater(a.excess - a_to_b, a.shortfall + a_to_b), zero) +
           b.weight * greater(greater(b.excess + a_to_b, b.shortfall - a_to_b), zero);
  };
  Pack best = spread(kNoMove);
  for (int at = 0; at < a.size; at += kWidth) {
    best = lesser(best, load_pack(a.cost + at) + penalty(load_pack(a.load + at)));
  }
  for (int at = 0; at < b.size; at += kWidth) {
    const Pack load = load_pack(b.load + at);
    const Pack cost = load_pack(b.cost + at);
    best = lesser(best, cost + penalty(-load));
    for (int other = 0; other < a.size; ++other) {
      best = lesser(best, (a.cost[other] + cost) + penalty(a.load[other] - load));
    }
  }
  return least_lane(best);
}

inline double gain_at(const GainRow& row, double price, int at) {
  return row.value[at] - row.cost[at] - price * row.load[at];
}

inline Pack gains_at(const GainRow& row, double price, int at) {
  return load_pack(row.value + at) - load_pack(row.cost + at) - price * load_pack(row.load + at);
}

double total_gain(const GainRow& row, double price) {
  // The same partial sums at every width, so that rounding does not depend on the processor.
  constexpr int kPartials = 2 * kLanes;
  constexpr int kPacks = kPartials / kWidth;
  Pack partial[kPacks] = {};  // NOLINT(modernize-avoid-c-arrays): see the top of the file
  int at = 0;
  for (; at + kPartials <= row.size; at += kPartials) {
    for (int pack = 0; pack < kPacks; ++pack) {
      partial[pack] += greater(gains_at(row, price, at + pack * kWidth), spread(0));
    }
  }
  double total = 0;
  for (; at < row.size; ++at) total += greater(gain_at(row, price, at), 0.0);
  for (const Pack pack : partial) {
    for (int lane = 0; lane < kWidth; ++lane) total += lane_of(pack, lane);
  }
  return total;
}

int gains_above(const GainRow& row, double price, double floor, int* units) {
  int found = 0;
  int at = 0;
#ifdef __AVX2__
  constexpr int kBlock = 32;
  for (; at + kBlock <= row.size; at += kBlock) {
    unsigned hits = 0;
    for (int offset = 0; offset < kBlock; offset += kWidth) {
      const Pack gains = gains_at(row, price, at + offset);
#ifdef __AVX512F__
      const unsigned mask = _mm512_cmp_pd_mask(gains, spread(floor), _CMP_GT_OQ);
#else
      const unsigned mask = _mm256_movemask_pd(_mm256_cmp_pd(gains, spread(floor), _CMP_GT_OQ));
#endif
      hits |= mask << offset;
    }
    for (; hits != 0; hits &= hits - 1) units[found++] = at + __builtin_ctz(hits);
  }
#endif
  for (; at < row.size; ++at) {
    units[found] = at;
    found += gain_at(row, price, at) > floor ? 1 : 0;
  }
  return found;
}

void lower_to(double* least, const double* cost, double offset, double scale, int size) {
#pragma omp simd
  for (int at = 0; at < size; ++at) least[at] = lesser(least[at], (cost[at] - offset) * scale);
}

int cheapest(const double* cost, const double* price, double load, int size) {
  const auto priced = [&](int at) { return load_pack(cost + at) + load_pack(price + at) * load; };
  Pack best = spread(kNoMove);
  for (int at = 0; at < size; at += kWidth) best = lesser(best, priced(at));
  const double least = least_lane(best);
  Pack position{};
  for (int lane = 0; lane < kWidth; ++lane) reinterpret_cast<double*>(&position)[lane] = lane;
  Pack first = spread(size);
  for (int at = 0; at < size; at += kWidth) {
    first = lesser(first, priced(at) == least ? position : spread(size));
    position += kWidth;
  }
  return static_cast<int>(least_lane(first));
}

void add_scaled(double* total, const double* row, double scale, int size) {
#pragma omp simd
  for (int at = 0; at < size; ++at) total[at] += scale * row[at];
}

void subtract_planes(double* total, const double* planes, const double* weight, int size) {
  constexpr int kPacks = kTileUnits / kWidth;
  Pack left[kPacks];  // NOLINT(modernize-avoid-c-arrays): see the top of the file
  __builtin_memcpy(left, total, sizeof left);
  for (int plane = 0; plane < size; ++plane) {
    for (Pack& pack : left) {
      pack -= weight[plane] * load_pack(planes);
      planes += kWidth;
    }
  }
  __builtin_memcpy(total, left, sizeof left);
}

}  // namespace

extern const Kernels ECHELON_KERNEL_SET;
const Kernels ECHELON_KERNEL_SET{.name = ECHELON_KERNEL_NAME,
                                 .best_exchange = best_exchange,
                                 .total_gain = total_gain,
                                 .gains_above = gains_above,
                                 .lower_to = lower_to,
                                 .cheapest = cheapest,
                                 .add_scaled = add_scaled,
                                 .subtract_planes = subtract_planes};

}  // namespace echelon
