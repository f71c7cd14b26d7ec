// When a line is a total. The evidence is a formula, a sum of several terms, and a name that other tables do not know.
// A word such as "Total" only lowers what is asked of the sum.
#include "files/table/total_rules.hpp"

#include <algorithm>

namespace echelon {
namespace {

Finding judge_known(const Suspect& line, bool adds_up) {
  const bool is_summed = line.has_formula || (adds_up && line.sum.strength >= kNotable);
  if (is_summed && line.word == TotalWord::kAlone) return Finding::kDoubt;
  const bool is_striking = adds_up && line.sum.covers && line.sum.distinct > 1 && line.sum.strength >= kConvincing;
  return is_striking ? Finding::kOddData : Finding::kData;
}

/// No table can say whether the label is a real one, so all rests on the sums.
Finding judge_unwitnessed(const Suspect& line) {
  const Agreement& sum = line.sum;
  const bool is_suspect = line.word != TotalWord::kNoWord || line.is_blank;
  if (line.is_like_mean) return Finding::kDoubt;
  if (!sum.is_whole()) {
    const bool mostly_adds_up = sum.equal >= sum.unequal && sum.sums > 0;
    if (line.word == TotalWord::kAlone) return mostly_adds_up ? Finding::kDoubt : Finding::kOddData;
    const bool is_striking = sum.equal > sum.unequal && sum.distinct > 1 && sum.covers;
    return is_striking && (is_suspect || sum.strength > kConvincing) ? Finding::kDoubt : Finding::kData;
  }
  if (line.word == TotalWord::kAlone) {
    if (sum.sums > 0 || sum.covers_all) return Finding::kTotal;
    return sum.equal > 1 ? Finding::kDoubt : Finding::kOddData;
  }
  // Where each customer buys one product, a total has one term in each place, but not the same one.
  const int single_terms = sum.covers_all && sum.is_of_several_lines ? sum.equal - sum.sums : 0;
  if (single_terms > 0 && sum.strength + single_terms >= kConvincing) {
    const bool is_plain = line.is_last || is_suspect || sum.strength + single_terms > kConvincing;
    return is_plain ? Finding::kTotal : Finding::kOddData;
  }
  if (is_suspect) {
    if (sum.sums > 1 && sum.covers) return Finding::kTotal;
    const bool is_copy = line.is_blank && sum.equal >= kConvincing;
    const bool has_telling_sum = sum.sums == 1 && (line.is_blank || sum.covers_all);
    if (sum.sums > 1 || is_copy || has_telling_sum) return Finding::kDoubt;
    return sum.sums == 1 ? Finding::kOddData : Finding::kData;
  }
  if (!sum.covers || sum.sums == 0) return Finding::kData;
  if (sum.distinct > 1 && std::max(sum.strength, sum.sums) >= kConvincing) return Finding::kTotal;
  // Totals mostly come last. With shares of 50, 30 and 20%, the first product is the sum of the others throughout.
  if (sum.sums > 1) return line.is_last ? Finding::kDoubt : Finding::kOddData;
  return sum.strength >= kNotable ? Finding::kOddData : Finding::kData;
}

}  // namespace

Finding judge_label(const Suspect& line) {
  if (line.repute == Repute::kKnown) return judge_known(line, line.sum.is_whole());
  if (line.has_formula) return Finding::kTotal;
  if (line.repute == Repute::kUnwitnessed) return judge_unwitnessed(line);
  if (!line.sum.is_whole()) return Finding::kData;
  return line.word == TotalWord::kAlone ? Finding::kTotal : Finding::kPerhaps;
}

Finding judge_row(const Suspect& line) {
  const bool has_sign = line.word != TotalWord::kNoWord || line.lacks_name;
  const bool adds_up = line.sum.equal > 0 && (has_sign || line.sum.equal > line.sum.unequal);
  if (line.repute == Repute::kKnown) {
    return judge_known(line, adds_up) == Finding::kDoubt ? Finding::kDoubt : Finding::kData;
  }
  if (line.has_formula) return Finding::kTotal;
  if (!adds_up) return Finding::kData;
  if (line.repute == Repute::kUnwitnessed && (!has_sign || line.sum.sums == 0)) return Finding::kData;
  return line.word == TotalWord::kAlone ? Finding::kTotal : Finding::kPerhaps;
}

void Perhapses::add(const Suspect& line) {
  ++lines_;
  // A second sum in the line, however plain, backs up the first.
  strength_ += line.sum.strength + (line.sum.strength == 1 && line.sum.sums > 1 && line.is_row ? 1 : 0);
  const bool has_word = line.word != TotalWord::kNoWord;
  has_sign_ = has_sign_ || line.lacks_name || (has_word && line.repute == Repute::kStranger);
  are_strangers_with_words_ = are_strangers_with_words_ && has_word && line.repute == Repute::kStranger;
}

bool Perhapses::are_totals(bool ends_in_total) const {
  // Equal numbers alone are no evidence, and a sum in the midst of the data is chance.
  const bool are_merely_equal = strength_ == 0 && !are_strangers_with_words_;
  const bool are_amid_data = !has_sign_ && !ends_in_total;
  if (lines_ == 0 || are_merely_equal || are_amid_data) return false;
  return strength_ + (lines_ - 1) + (has_sign_ ? 1 : 0) >= kNotable;
}

}  // namespace echelon
