#pragma once

#include <cstdint>

/// What Echelon refuses to read or solve. docs/input.md states the same figures.
namespace echelon::limits {

inline constexpr int kNames = 1'000'000;                   ///< Of each kind.
inline constexpr std::int64_t kCells = 200'000'000;        ///< In any dense table, such as customers x products.
inline constexpr std::int64_t kRows = 100'000'000;         ///< In one table.
inline constexpr std::int64_t kFileBytes = 8'000'000'000;  ///< After unpacking.
inline constexpr int kPeriods = 120;
inline constexpr int kYears = 1000;
inline constexpr int kChain = 2000;  ///< DCs that goods could pass in a row. Paths are followed by recursion.
inline constexpr std::int64_t kRowsInAllPeriods = 100'000'000;  ///< Each period holds its own lanes and demand.
inline constexpr int kRowBytes = 1'000'000;
inline constexpr int kExpansion = 200;                      ///< Unpacked over packed size, once beyond...
inline constexpr std::int64_t kFreeExpansion = 64'000'000;  ///< ...this many bytes.
inline constexpr double kLargestNumber = 1e18;

}  // namespace echelon::limits
