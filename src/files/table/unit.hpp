#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace echelon {

/// What a column's numbers count.
struct Dimension {
  enum class Kind : std::uint8_t { kPlain, kMoney, kAmount, kLength, kDays, kShare };
  /// What an amount is of, or what money is paid for. The columns of one stuff must share its unit.
  enum class Stuff : std::uint8_t { kOther, kGoods, kLoad, kPlantUse, kCo2 };
  enum class Per : std::uint8_t { kNothing, kPeriod, kKm, kDay };

  Kind kind = Kind::kPlain;
  Stuff stuff = Stuff::kOther;
  Per per = Per::kNothing;
  bool converts_goods = false;  ///< It turns goods into its stuff. Without it, the two are the same.
};

/// A unit such as kg, pallets or months.
struct Measure {
  enum class Of : std::uint8_t { kMass, kVolume, kPacks, kLength, kTime };
  Of of;
  std::string_view name;
  double size;  ///< In kg, litres, km or days.
};

/// What a header says of its numbers.
struct StatedUnit {
  double multiple = 1;  ///< 1000 for k$, and 0.01 for cents or for a price per 100 kg.
  /// Turns a length into km, a price by the mile into one by the km, or a time into days. Unset if it names none.
  std::optional<double> conversion{};
  std::string currency{};
  std::optional<Measure> stuff{};
  std::optional<Measure> period{};
  bool is_percent = false;
  bool has_unknown_words = false;
  std::string objection{};  ///< Why its numbers cannot be this column's as they are.

  [[nodiscard]] double factor() const { return multiple * conversion.value_or(1); }
};

/// A header without the unit in brackets at its end, as a keyword, and that unit.
std::pair<std::string, std::string_view> split_unit(std::string_view header);

/// Reads what stands in brackets, and with `is_own_wording` the rest of the header too.
StatedUnit read_unit(std::string_view header, const Dimension& dimension, bool is_own_wording);

/// Whether a title says that figures are in thousands or the like.
bool states_multiple(std::string_view title);
/// Whether it says that they are in miles or metres.
bool states_length(std::string_view title);

/// The measure that a word such as "kg" names.
std::optional<Measure> measure_named(std::string_view word);

}  // namespace echelon
