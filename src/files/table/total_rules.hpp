#pragma once

#include <cstdint>

#include "files/table/running_sum.hpp"
#include "files/table/survey.hpp"

namespace echelon {

// Strengths of sums: one that is seldom chance, and one that hardly ever is.
inline constexpr int kNotable = 2;
inline constexpr int kConvincing = 3;

/// What the other tables say of a name.
enum class Repute : std::uint8_t {
  kKnown,
  kUnwitnessed,  ///< None lists names of its kind.
  kStranger,     ///< They list its kind, but not it.
};

/// A line that may be a total: a row, or all the rows that have one label.
struct Suspect {
  TotalWord word = TotalWord::kNoWord;
  Repute repute = Repute::kKnown;
  bool lacks_name = false;   ///< It could not be read as data.
  bool is_blank = false;     ///< Its label is empty, where that of other lines is not.
  bool has_formula = false;  ///< That sums its neighbours.
  bool is_last = false;
  bool is_row = false;
  bool is_like_mean = false;  ///< It is the last, and the mean of the others in several places.
  Agreement sum{};
};

enum class Finding : std::uint8_t {
  kData,
  kOddData,  ///< It is read, with a warning.
  kDoubt,    ///< The evidence conflicts.
  kPerhaps,  ///< A total, if the other lines like it add enough evidence.
  kTotal,
};

/// Of all the rows that have one label, such as a product, or a row or column of a matrix.
Finding judge_label(const Suspect& line);
/// Of one row of a list, of which only some columns need add up.
Finding judge_row(const Suspect& line);

/// The lines of one pass that are perhaps totals.
class Perhapses {
 public:
  void add(const Suspect& line);
  /// `ends_in_total` is whether no line is left after the last of them.
  [[nodiscard]] bool are_totals(bool ends_in_total) const;

 private:
  int lines_ = 0;
  int strength_ = 0;
  bool has_sign_ = false;  ///< A word, or a missing name.
  bool are_strangers_with_words_ = true;
};

}  // namespace echelon
