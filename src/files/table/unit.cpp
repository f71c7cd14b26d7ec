// A unit is read word by word. Words before a slash or "per" say what is counted, and those after it for what.
#include "files/table/unit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/distance_unit.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Of = Measure::Of;
using Kind = Dimension::Kind;

constexpr double kDaysInYear = 365;

/// Each measure, and its words.
constexpr std::array<std::pair<Measure, std::string_view>, 26> kMeasures{{
    {{Of::kMass, "g", 1e-3}, "g gram grams gramm"},
    {{Of::kMass, "kg", 1}, "kg kgs kilo kilos kilogram kilograms kilogramm кг"},
    {{Of::kMass, "t", 1e3}, "t mt ton tons tonne tonnes tonnen tonelada toneladas tonnellate т"},
    {{Of::kMass, "short tons", 907.18474}, "shortton"},
    {{Of::kMass, "lb", 0.45359237}, "lb lbs pound pounds"},
    {{Of::kMass, "cwt", 45.359237}, "cwt hundredweight"},
    {{Of::kVolume, "l", 1}, "l litre litres liter liters litro litros"},
    {{Of::kVolume, "hl", 100}, "hl hectolitres hectoliters hektoliter"},
    {{Of::kVolume, "m3", 1e3}, "m3 cbm"},
    {{Of::kVolume, "ft3", 28.316846592}, "ft3 cuft cft"},
    {{Of::kVolume, "gal", 3.785411784}, "gal gallon gallons"},
    {{Of::kPacks, "pallets", 1}, "pallet pallets plt pal palette paletten palettes palet palets paletes"},
    {{Of::kPacks, "cases", 1}, "case cases carton cartons box boxes cajas caixas"},
    {{Of::kLength, "km", 1}, "km kms kilometre kilometres kilometer kilometers kilometros quilometros км"},
    {{Of::kLength, "miles", kKmPerMile}, "mi mile miles mileage meile meilen milla millas milha milhas miglia"},
    {{Of::kLength, "m", 1e-3}, "m metre metres meter meters metros metri м"},
    {{Of::kLength, "ft", 0.3048e-3}, "ft feet"},
    {{Of::kLength, "nautical miles", 1.852}, "nm nmi"},
    {{Of::kTime, "second", 1.0 / 86400}, "s sec secs second seconds"},
    {{Of::kTime, "minute", 1.0 / 1440}, "min mins minute minutes minuten minutos"},
    {{Of::kTime, "hour", 1.0 / 24}, "h hr hrs hour hours std stunde stunden hora horas heure heures"},
    {{Of::kTime, "day", 1}, "d day days daily tag tage dia dias jour jours giorno giorni dag dagen"},
    {{Of::kTime, "week", 7}, "wk wks week weeks weekly woche wochen semana semanas semanal semaine semaines"},
    {{Of::kTime, "month", kDaysInYear / 12},
     "mo mth mon month months monthly pcm monat monate monatlich mes meses mensal mensual mois mensuel mese maand"},
    {{Of::kTime, "quarter", kDaysInYear / 4}, "quarter quarterly qtr quartal trimestre"},
    {{Of::kTime, "year", kDaysInYear},
     "a y yr pa year years yearly annual annually annum jahr jahrlich ano anual an annee annuel anno jaar"},
}};

constexpr std::array<std::pair<double, std::string_view>, 7> kMultiples{{
    {1e2, "hundred hundreds"},
    {1e3, "k thousand thousands thous ths tsd tausend milhares milliers migliaia duizend tys tis tusen тыс 千"},
    {1e4, "万 萬"},
    {1e5, "lakh lakhs lac lacs"},
    {1e6, "mn mio mln mill million millions millionen millones milhoes milioni miljoen млн 百万"},
    {1e7, "crore crores"},
    {1e9, "bn billion billions mrd mld milliarden milliards млрд"},
}};
constexpr std::string_view kCents = "cent cents ct cts pence centavos centimes rappen ¢";
constexpr std::string_view kPerWords = "/ per pro por par je";

std::optional<double> multiple_named(std::string_view word) {
  for (const auto& [size, words] : kMultiples) {
    if (is_one_of(word, words)) return size;
  }
  return std::nullopt;
}

/// Such as 1000, '000, 1,000s, 1e3 or 10^6. Only a power of ten is a multiple.
std::optional<double> multiple_in_digits(std::string word) {
  std::erase_if(word, [](char letter) { return letter == ',' || letter == '.' || letter == 's'; });
  if (word.starts_with("10^")) word.replace(0, 3, "1e");
  if (word.starts_with("00")) word.insert(0, 1, '1');
  const double size = read_plain_number(word).value_or(0);
  return size >= 10 && size <= 1e12 && size == std::pow(10, std::round(std::log10(size))) ? std::optional(size)
                                                                                          : std::nullopt;
}

std::size_t symbol_length(std::string_view text) {
  for (const std::string_view symbol : split("/ % $ € £ ¥ ₹ ¢ 百万 万 萬 千", ' ')) {
    if (text.starts_with(symbol)) return symbol.size();
  }
  return 0;
}

std::size_t number_length(std::string_view text) {
  std::size_t end = 1;
  const auto has_digit = [&](std::size_t at) { return at < text.size() && is_digit(text[at]); };
  while (has_digit(end) || (has_digit(end + 1) && std::string_view(",.e^").find(text[end]) != std::string_view::npos))
    ++end;
  return end + (text.substr(end) == "s" || text.substr(end).starts_with("s_") ? 1 : 0);
}

std::size_t word_length(std::string_view text) {
  const auto is_letter = [](char letter) { return (letter >= 'a' && letter <= 'z') || (letter & 0x80) != 0; };
  std::size_t end = 0;
  while (end < text.size() && is_letter(text[end]) && symbol_length(text.substr(end)) == 0) ++end;
  const std::string_view rest = text.substr(end);
  // As in m3 and co2, and in R$.
  const bool has_power = (rest.starts_with('2') || rest.starts_with('3')) && (rest.size() == 1 || !is_digit(rest[1]));
  const bool is_dollar = rest.starts_with('$') && !currency_sign(text.substr(0, end + 1)).empty();
  return end + (end > 0 && (has_power || is_dollar) ? 1 : 0);
}

std::vector<std::string> unit_words(std::string_view header) {
  // These would fall apart into several words.
  std::string whole =
      respelt(keyword(header), {{"p.a", "annual"}, {"p._a", "annual"}, {"p/a", "annual"}, {"p.m", "monthly"}});
  whole = respelt(whole, {{"1_000", "1000"}, {"1'000", "1000"}, {"m^3", "m3"}, {"m^2", "m2"}, {"’", "'"}});
  std::vector<std::string> words;
  for (std::string_view text = whole; !text.empty();) {
    const std::size_t length =
        is_digit(text[0]) ? number_length(text) : std::max(symbol_length(text), word_length(text));
    if (length > 0) words.emplace_back(text.substr(0, length));
    text.remove_prefix(std::max<std::size_t>(1, length));
  }
  return words;
}

/// Such as kEUR, TCHF, MSEK or USDm.
std::optional<std::pair<double, std::string_view>> scaled_currency(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, double>, 7> kAffixes{
      {{"k", 1e3}, {"t", 1e3}, {"m", 1e6}, {"mm", 1e6}, {"mn", 1e6}, {"mio", 1e6}, {"bn", 1e9}}};
  for (const auto& [affix, size] : kAffixes) {
    std::string_view sign;
    if (word.starts_with(affix)) sign = currency_sign(word.substr(affix.size()));
    if (sign.empty() && word.ends_with(affix) && affix != "t")
      sign = currency_sign(word.substr(0, word.size() - affix.size()));
    // "Open" and "mars" are no money.
    if (!sign.empty() && !is_one_of(sign, "PEN ARS COP TRY")) return std::pair(size, sign);
  }
  return std::nullopt;
}

class UnitReader {
 public:
  UnitReader(const Dimension& dimension, StatedUnit& unit) : dimension_(dimension), unit_(unit) {}

  /// Outside brackets most words are no unit, so short ones and numbers count only where they plainly are.
  void read(std::string_view text, bool is_bracketed) {
    words_ = unit_words(text);
    is_bracketed_ = is_bracketed;
    is_below_ = false;
    for (at_ = 0; at_ < count(words_); ++at_) {
      const std::string& word = words_[at_];
      if (is_one_of(word, kPerWords)) {
        is_below_ = true;
      } else if (const int length = size_of_thing(); length > 0) {
        at_ += length - 1;
      } else if (!read_money(word) && !read_multiple(word) && !read_measure(word)) {
        unit_.has_unknown_words = unit_.has_unknown_words || is_bracketed;
      }
    }
  }

 private:
  [[nodiscard]] std::string_view word_at(int offset) const {
    return at_ + offset >= 0 && at_ + offset < count(words_) ? words_[at_ + offset] : std::string_view();
  }
  [[nodiscard]] bool is_beside_currency() const {
    return !currency_sign(word_at(1)).empty() || !currency_sign(word_at(-1)).empty();
  }
  [[nodiscard]] bool may_be_short() const {
    return is_bracketed_ || is_below_ || (at_ > 0 && at_ + 1 == count(words_)) || is_beside_currency() ||
           is_one_of(word_at(1), kPerWords);
  }
  /// How many words from here on only describe something, as in "10 kg bags" or "at 100% use".
  [[nodiscard]] int size_of_thing() const {
    if (!is_digit(word_at(0)[0]) || word_at(0).starts_with("00")) return 0;
    if (word_at(1) == "%") return 2;
    const bool is_sized = word_at(1) == "mm" || measure_named(word_at(1));
    const std::optional<Measure> thing = measure_named(word_at(2));
    const bool is_pack = thing ? thing->of == Of::kPacks : word_at(2).ends_with('s') && word_at(2) != "gross";
    return is_sized && is_pack ? 2 : 0;
  }
  bool scale_by(double size) {
    unit_.multiple *= is_below_ ? 1 / size : size;
    return true;
  }
  bool object(const std::string& why) {
    unit_.objection = why;
    return true;
  }

  bool read_money(const std::string& word) {
    if (dimension_.kind != Kind::kMoney || is_below_) return false;
    if (const std::string_view sign = word == "pounds" ? "£" : currency_sign(word); !sign.empty()) {
      // "R$" has been read whole, so a second sign only repeats the first.
      if (unit_.currency.empty() || unit_.currency == "$") unit_.currency = sign;
      return true;
    }
    if (const auto scaled = scaled_currency(word)) {
      unit_.currency = scaled->second;
      return scale_by(scaled->first);
    }
    if (word.size() <= 2 && !may_be_short()) return false;
    const bool is_alone = count(words_) == 1;
    const bool is_cent_sign = is_one_of(word, "c p") && (is_alone || word_at(1) == "/");
    if (is_one_of(word, kCents) || is_cent_sign) return scale_by(0.01);
    if (word == "t" && !currency_sign(word_at(1)).empty()) return scale_by(1e3);
    if (word == "miles" && word_at(1) == "de") return scale_by(1e3);
    const bool is_bare_in_brackets = is_bracketed_ && (is_alone || is_one_of(word_at(1), kPerWords));
    const bool is_million_sign = word == "m" && (is_beside_currency() || is_bare_in_brackets);
    if (word == "mm" || is_million_sign) return scale_by(1e6);
    if (word == "b" && is_beside_currency()) return scale_by(1e9);
    return word == "cr" && scale_by(1e7);
  }

  bool read_multiple(const std::string& word) {
    if (word == "%" || word == "percent") {
      unit_.is_percent = true;
      return dimension_.kind == Kind::kShare || object("is in percent");
    }
    if (word == "rad" || word == "radians") return is_bracketed_ && object("is in radians");
    if (word == "mil") return object("could mean thousands or millions");
    if (is_digit(word[0])) {
      const bool is_plain = is_bracketed_ || is_below_ || word.starts_with("00") || word.ends_with('s') ||
                            is_one_of(word_at(-1), "x in") || is_beside_currency();
      const std::optional<double> size = is_plain ? multiple_in_digits(word) : std::nullopt;
      return size && scale_by(*size);
    }
    const std::optional<double> size = word.size() > 1 || may_be_short() ? multiple_named(word) : std::nullopt;
    return size && scale_by(*size);
  }

  bool read_measure(std::string word) {
    if (word.size() == 1 && !may_be_short()) return false;
    if (word == "min" && !may_be_short()) return false;
    if (word == "kt" || word == "ktons" || word == "kilotonnes") return scale_by(1e3) && read_measure("t");
    if (word == "tkm") return read_measure("t") && read_measure("km");
    if (word.starts_with("ton") && is_one_of(word_at(-1), "short us")) word = "shortton";
    const bool is_cubic = is_one_of(word_at(-1), "cu cubic cub") || is_one_of(word_at(1), "cubicos cubes");
    if (is_cubic) word = word.starts_with('f') ? "ft3" : "m3";
    if (is_one_of(word_at(-1), "sq square linear loading running")) return true;
    const std::optional<Measure> measure = measure_named(word);
    if (!measure) return word == "mm" && dimension_.kind == Kind::kAmount && object("could mean millions");
    if (measure->of == Of::kLength) return read_length(*measure, word);
    if (measure->of == Of::kTime) return read_time(*measure, word);
    const bool is_counted = dimension_.kind == Kind::kMoney || (dimension_.kind == Kind::kAmount && !is_below_);
    if (is_counted && !unit_.stuff) unit_.stuff = measure;
    return true;
  }

  bool read_length(const Measure& length, const std::string& word) {
    if (dimension_.kind == Kind::kLength) {
      unit_.conversion = word_at(-1) == "nautical" ? measure_named("nmi").value_or(length).size : length.size;
    } else if (dimension_.per == Dimension::Per::kKm) {
      unit_.conversion = 1 / length.size;
    } else if (dimension_.kind == Kind::kMoney) {
      // Cable is sold by the metre, and no freight is priced by it.
      if (word == "m" && (is_below_ || count(words_) > 2)) return true;
      object(is_below_ ? "is a price by distance, which belongs in the rates table" : "is a distance, and no cost");
    } else if (word == "m" && !is_below_) {
      object("could mean millions or metres");
    } else if (dimension_.kind == Kind::kDays) {
      object("is a distance, and no time");
    }
    return true;
  }

  bool read_time(const Measure& time, const std::string& word) {
    const bool is_adjective = word.ends_with("ly") || word.ends_with("lich") || word.ends_with("al") ||
                              word.ends_with("el") || word == "pa" || word == "pcm" || is_one_of(word_at(-1), "a an");
    const bool is_rate = is_below_ || is_adjective;
    if (dimension_.kind == Kind::kDays) {
      if (word.size() > 1 || is_one_of(word, "h d s")) unit_.conversion = time.size;
    } else if (dimension_.per == Dimension::Per::kDay) {
      if (is_rate && time.size != 1) object("is not by the day");
    } else if (dimension_.per == Dimension::Per::kPeriod) {
      if (is_rate) unit_.period = time;
    } else if (dimension_.kind == Kind::kLength) {
      if (time.size <= 1) object("is a time");
    } else if (dimension_.kind == Kind::kMoney) {
      // A "min cost" is none.
      if (time.size < 1 && !is_rate && !is_one_of(word, "min s")) object("is a time");
    }
    return true;
  }

  const Dimension& dimension_;
  StatedUnit& unit_;
  std::vector<std::string> words_;
  int at_ = 0;
  bool is_bracketed_ = false;
  bool is_below_ = false;  ///< After a slash.
};

}  // namespace

std::optional<Measure> measure_named(std::string_view word) {
  for (const auto& [measure, words] : kMeasures) {
    if (is_one_of(word, words)) return measure;
  }
  return std::nullopt;
}

std::pair<std::string, std::string_view> split_unit(std::string_view header) {
  const std::size_t open = header.find_first_of("([");
  if (open == std::string_view::npos || !(header.ends_with(')') || header.ends_with(']'))) return {keyword(header), ""};
  std::string name = keyword(header.substr(0, open));
  if (name.ends_with('_')) name.pop_back();
  return {name, header.substr(open + 1, header.size() - open - 2)};
}

StatedUnit read_unit(std::string_view header, const Dimension& dimension, bool is_own_wording) {
  const auto [name, bracketed] = split_unit(header);
  StatedUnit unit;
  UnitReader reader(dimension, unit);
  reader.read(bracketed, true);
  if (!is_own_wording) return unit;
  // Where both say it, as in "Rent in thousands (k$)", a multiple counts once, and the brackets win.
  const StatedUnit inner = unit;
  reader.read(name, false);
  if (inner.multiple != 1) unit.multiple = inner.multiple;
  if (inner.conversion) unit.conversion = inner.conversion;
  if (inner.period) unit.period = inner.period;
  return unit;
}

bool states_length(std::string_view title) {
  const std::vector<std::string> words = unit_words(title);
  for (int at = 0; at < count(words); ++at) {
    // "Within 100 miles" is no unit.
    const bool follows_number = at > 0 && is_digit(words[at - 1][0]);
    if (!follows_number && is_one_of(words[at], "mi mile miles mileage meilen millas milhas metres meters"))
      return true;
  }
  return false;
}

bool states_multiple(std::string_view title) {
  const std::vector<std::string> words = unit_words(title);
  for (int at = 0; at < count(words); ++at) {
    const std::string& word = words[at];
    const std::string_view before = at > 0 ? words[at - 1] : std::string_view();
    const std::string_view after = at + 1 < count(words) ? words[at + 1] : std::string_view();
    const auto is_amount = [](std::string_view text) { return !text.empty() && is_digit(text[0]); };
    // "2 million customers" is no unit.
    if (is_amount(before) && !is_one_of(before.substr(0, 2), "19 20")) continue;
    const bool is_by_currency = !currency_sign(before).empty() || !currency_sign(after).empty();
    const bool is_multiple = word.size() > 1 ? multiple_named(word).has_value() : is_one_of(word, "k m t");
    const bool follows_in = is_one_of(before, "in en em x");
    const bool is_unit_anywhere = scaled_currency(word) || is_one_of(word, "000 000s thousands millions lakhs crores");
    const bool is_unit_after_in =
        (is_multiple && word.size() > 1) || (is_amount(word) && multiple_in_digits(word)) || word == "cents";
    if (is_unit_anywhere || (is_multiple && is_by_currency) || (follows_in && is_unit_after_in)) return true;
  }
  return false;
}

}  // namespace echelon
