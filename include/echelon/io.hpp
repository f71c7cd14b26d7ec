#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "echelon/network.hpp"
#include "echelon/plan.hpp"

namespace echelon {

/// kTables is a folder of CSV files or one .xlsx workbook. The others are the benchmark layouts.
enum class Format : std::uint8_t {
  kTables,
  kHolmberg,
  kOrlib,
  kDiaz,
  kTbed,
  kUfllib,
  kPmed,
  kCpmp,
  kPsc,
  kPscmp,
  kFctp,
  kTrucks
};

/// The decimal mark. kDetect takes it from the data, and refuses a value that could be read both ways.
enum class DecimalMark : std::uint8_t { kDetect, kPoint, kComma };

/// How one site got its coordinates, or why it has none.
struct Placement {
  std::string table;
  std::string site;
  std::string postcode{};  ///< As given, like the next three.
  std::string city{};
  std::string region{};
  std::string country{};
  std::optional<Location> location{};
  std::string placed_by{};  ///< coordinates, postcode, postcode prefix, town, region or country.
  std::string place{};      ///< The name of what was found.
  std::string remark{};     ///< Why it was not found, or what is odd about it.
};

struct ReadOptions {
  Format format = Format::kTables;             ///< Never guessed.
  DecimalMark decimal = DecimalMark::kDetect;  ///< Of numbers that are stored as text.
  std::string encoding{};                      ///< Of text that is not UTF-8 or UTF-16, such as "windows-1252".
  std::optional<double> capacity{};  ///< For orlib files that have the word `capacity` in place of the number.
  std::function<void(const std::string&)> on_warning{};  ///< Told of what is ignored, summed or filled in.
  std::function<void()> on_progress{};                   ///< Called often during a long read. It may throw to end it.
  std::filesystem::path mapping{};  ///< A table of the user's own names, in place of the instance's `mapping`.
  bool sum_demand = false;          ///< Adds up repeated demand rows that no other column tells apart.
  std::vector<std::filesystem::path>
      places{};  ///< GeoNames files of towns or postcodes, searched before those built in.
  std::vector<std::pair<std::string, std::string>> settings{};  ///< Names and values, in place of the instance's own.
  /// Told what was understood of each table, in lines of text: its source, shape, rows and totals.
  std::function<void(const std::string& table, const std::string& account)> on_table{};
  std::function<void(const std::string&)> on_state{};    ///< Told how far it is with a long table, in one line.
  std::function<void(const Placement&)> on_placement{};  ///< Told of each site that has coordinates or an address.
};

/// Throws InputError, naming file, row, column and cause for each fault.
Network read_network(const std::filesystem::path& instance, const ReadOptions& options = {});

/// Writes a folder of tables, or a workbook if the path ends in .xlsx. Throws OutputError, also rather than overwrite
/// tables.
void write_network(const Network& network, const std::filesystem::path& path);

/// Reads the open DCs and the assignments of a plan's folder or workbook, for `evaluate` to find the flows. Where there
/// is stock it reads the transfers too, which that search starts from.
Plan read_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options = {});

/// Writes the plan's tables to a folder, or to a workbook if the path ends in .xlsx. Throws OutputError.
void write_plan(const Network& network, const Plan& plan, const std::filesystem::path& path);

}  // namespace echelon
