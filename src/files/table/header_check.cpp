#include "files/table/header_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "files/table/vocabulary.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class HeaderCheck {
 public:
  HeaderCheck(TableSet& set, const Binding& binding)
      : set_(set), binding_(binding), naming_(binding.naming()), schema_(binding.schema()), layout_(binding.layout()) {}

  UnknownColumns run() {
    const std::vector<std::string> missing = find_absent();
    for (const int at : binding_.unbound()) check_column(at);
    if (!missing.empty())
      throw InputError(fmt::format("{}: the header lacks {}{}", binding_.place(layout_.header_row), listed(missing),
                                   layout_.doubt.empty() ? how_to_name_ : layout_.doubt));
    if (layout_.is_matrix) {
      check_measures();
      set_.warn(fmt::format("{}: is read as a matrix with {} of {}: {}", naming_.place(),
                            counted(count(layout_.headers) - 1, "column"), schema_.columns[layout_.value_column].name,
                            names_across()));
    } else {
      check_above_header();
    }
    if (naming_.stated().has_own_names && !unknown_.headers.empty())
      set_.warn(fmt::format("{}: the {} table ignores {}", naming_.place(), schema_.name,
                            listed(unknown_.headers, kMostListed)));
    return unknown_;
  }

 private:
  static constexpr int kMostListed = 40;

  [[nodiscard]] std::string names_across() const {
    std::vector<std::string> names;
    for (int at = 1; at < count(layout_.headers); ++at) names.push_back(quote(layout_.headers[at]));
    return listed(names, 4);
  }

  /// A pivot of two measures, or of two years, repeats its names across the top under each.
  void check_measures() const {
    const std::set<std::string> names(layout_.headers.begin() + 1, layout_.headers.end());
    if (layout_.above.empty() || count(names) + 1 == count(layout_.headers)) return;
    std::vector<std::string> labels;
    for (const std::string& label : std::span(layout_.above.back().cells).subspan(1)) {
      if (!label.empty() && std::ranges::count(labels, label) == 0) labels.push_back(label);
    }
    const auto differs = [&](const std::string& label) {
      return is_field_word(label) || year_of(label) != year_of(labels[0]);
    };
    if (count(labels) < 2 || std::ranges::none_of(labels, differs)) return;
    const std::string line = mapping_line(naming_.table_name(), "ignore", labels.back());
    for (std::string& label : labels) label = quote(label);
    throw InputError(
        fmt::format("{}: the matrix has columns of {}, which cannot be added up. For each that is not wanted, {}",
                    binding_.place(layout_.above.back().number), listed(labels), mapping_advice(line)));
  }

  [[nodiscard]] bool has_stand_in(int column) const {
    const std::string& other = schema_.columns[column].needless_beside;
    return (column == Schema::kValue && binding_.is_priced_by_distance()) ||
           (!other.empty() && binding_.has(schema_.column(other)));
  }

  /// Returns those that are needed.
  std::vector<std::string> find_absent() {
    std::vector<std::string> missing;
    for (int at = 0; at < count(schema_.columns); ++at) {
      const Column& column = schema_.columns[at];
      const MappedColumn* own = naming_.mapped(at);
      if (own != nullptr && !own->value.empty() && binding_.position(at) == kNone)
        set_.warn(
            fmt::format("{}: {} is filled in as {} for every row", naming_.place(), own->column, quote(own->value)));
      if (binding_.has(at) || (own == nullptr && !naming_.is_available(at))) continue;
      // A county is no misspelt country, and a table need not say where its sites are.
      if (!column.is_of_address) absent_.push_back({column.name, column.aliases});
      if (own != nullptr) {
        missing.push_back(
            fmt::format("{} (see {})", quote(own->header.empty() ? own->column : own->header), own->place));
      } else if (column.required && !has_stand_in(at)) {
        missing.push_back(quote(column.name));
        if (how_to_name_.empty() && schema_.is_hand_made)
          how_to_name_ =
              ". If it has another name, " + mapping_advice(mapping_line(naming_.table_name(), column.name, "HEADER"));
      }
    }
    return missing;
  }

  [[nodiscard]] bool is_settled(int at) const {
    const std::string header = keyword(layout_.headers[at]);
    const auto is_here = [&](const Binding::Filter& filter) { return filter.position == at; };
    return header.starts_with('#') || std::ranges::count(naming_.stated().ignored_headers, header) > 0 ||
           std::ranges::count(naming_.stated().headers_of_others, header) > 0 ||
           std::ranges::any_of(binding_.wanted(), is_here) || std::ranges::any_of(binding_.unwanted(), is_here);
  }

  [[nodiscard]] std::string how_to_ignore(const std::string& header) const {
    if (!schema_.is_hand_made) return "To have it ignored, start its name with #";
    return "To have it ignored, start its name with #, or " +
           mapping_advice(mapping_line(naming_.table_name(), "ignore", header));
  }

  /// The columns of no particular rule come first. An export has many columns that merely sound like one of ours.
  [[nodiscard]] std::optional<std::string> probable_column(const std::string& header) const {
    const auto column_of = [&](const KnownName& one) { return schema_.columns[schema_.column(one.name)]; };
    std::vector<KnownName> meanings = absent_;
    if (naming_.stated().has_own_names) {
      // The lack of a distance or a place shows when it is needed. That of a cost or a limit does not.
      std::erase_if(meanings, [&](const KnownName& one) {
        const Dimension::Kind kind = column_of(one).dimension.kind;
        const bool goes_unseen = kind == Dimension::Kind::kMoney || kind == Dimension::Kind::kAmount ||
                                 one.name.starts_with("max_") || one.name == "order";
        return !goes_unseen && !closest(header, {one.name});
      });
      return probable_meaning(header, meanings);
    }
    std::erase_if(meanings, [&](const KnownName& one) { return column_of(one).is_of_further_rule; });
    const std::optional<std::string> meant = probable_meaning(header, meanings);
    return meant ? meant : probable_meaning(header, absent_);
  }

  [[nodiscard]] std::string refusal_of(const std::string& header) const {
    if (!schema_.refusal) return {};
    // Order lines have discounts and stock of their own, which ask for nothing.
    const bool is_order_lines =
        (schema_.sums_rows() && (naming_.stated().has_own_names || schema_.name != "demand")) ||
        (!schema_.is_lanes() && std::ranges::count(naming_.stated().fellow_tables, "demand") > 0);
    return is_order_lines && !schema_.has(keyword(header)) ? "" : schema_.refusal(schema_, header);
  }

  void check_column(int at) {
    const std::string& header = layout_.headers[at];
    const std::string where = binding_.header_place(at) + ": ";
    const int column = naming_.column_named(header);
    if (column != kNone && naming_.fits(header)[column] == naming_.fits(binding_.header(column))[column])
      return set_.add_fault(schema_.columns[column], where + quote(header) + " is there twice");
    if (is_settled(at)) return;
    if (const std::string why = refusal_of(header); !why.empty())
      return set_.faults().add(fmt::format("{}{} {}. {}", where, quote(header), why, how_to_ignore(header)));
    const std::optional<std::string> meant = header.empty() ? std::nullopt : probable_column(header);
    if (meant && naming_.stated().has_own_names && !closest(header, {*meant}) && meant != "order") {
      // "Capital" only sounds like a capacity, so its cells decide.
      if (!schema_.columns[schema_.column(*meant)].is_of_further_rule)
        unknown_.suspects.emplace(at, schema_.column(*meant));
    } else if (meant) {
      return set_.faults().add(fmt::format("{}unknown column {}; did you mean '{}'? {}", where, quote(header),
                                           likelier_meaning(header, *meant), how_to_ignore(header)));
    }
    if (schema_.open_ended) return;
    if (!naming_.stated().has_own_names)
      set_.warn(where + (header.empty() ? "a column without a name" : "unknown column " + quote(header)) +
                " is ignored");
    if (header.empty()) return;
    unknown_.headers.push_back(quote(header));
    suspect(at);
  }

  /// Beside a town, a state is no status.
  [[nodiscard]] std::string likelier_meaning(const std::string& header, const std::string& meant) const {
    std::vector<KnownName> of_address;
    bool has_address = false;
    for (int at = 0; at < count(schema_.columns); ++at) {
      const Column& column = schema_.columns[at];
      has_address = has_address || (column.places_site && binding_.has(at));
      if (column.is_of_address && !binding_.has(at)) of_address.push_back({column.name, column.aliases});
    }
    return has_address ? probable_meaning(header, of_address).value_or(meant) : meant;
  }

  /// A mapped source has many columns of its own, so there it takes a word for money.
  void suspect(int at) {
    const std::string& header = layout_.headers[at];
    const bool may_be_money = !naming_.stated().is_mapped || column_likeness(header, "fixed_cost") > kUnlike ||
                              !read_unit(header, {Dimension::Kind::kMoney}, true).currency.empty();
    for (int wanted = 0; wanted < count(schema_.columns); ++wanted) {
      const bool may_be_cost = wanted == Schema::kValue && binding_.is_priced_by_distance();
      const bool may_be_rent = schema_.columns[wanted].never_guessed && may_be_money;
      if (!(may_be_rent || may_be_cost) || binding_.has(wanted)) continue;
      unknown_.suspects.emplace(at, wanted);
    }
  }

  [[nodiscard]] bool looks_like_data(const KeptRow& row) const {
    if (row.filled() < 2 || row.cells[0].starts_with('#') || row.cells[0].ends_with(':')) return false;
    bool has_number = false;
    for (int column = 0; column < count(schema_.columns); ++column) {
      const int at = binding_.position(column);
      if (at == kNone) continue;
      const bool is_empty = at >= count(row.cells) || row.cells[at].empty();
      const bool is_number = !is_empty && read_number(row.cells[at]).is_number();
      if (is_empty ? schema_.columns[column].required
                   : schema_.columns[column].type != Column::Type::kText && !is_number)
        return false;
      has_number = has_number || is_number;
    }
    return has_number;
  }

  /// Sorting a sheet with its header puts rows above it. An empty row sets a title apart.
  void check_above_header() const {
    std::int64_t below = layout_.header_row;
    for (auto row = layout_.above.rbegin(); row != layout_.above.rend() && row->number == --below; ++row) {
      if (!looks_like_data(*row)) continue;
      throw InputError(
          fmt::format("{}: this looks like data, but stands above the header in row {}. Move it below; or "
                      "if it is a title, start it with #",
                      binding_.place(row->number), layout_.header_row));
    }
  }

  TableSet& set_;
  const Binding& binding_;
  const Naming& naming_;
  const Schema& schema_;
  const Layout& layout_;
  std::vector<KnownName> absent_;
  UnknownColumns unknown_;
  std::string how_to_name_;  ///< The first column that is missing.
};

}  // namespace

UnknownColumns check_header(TableSet& set, const Binding& binding) { return HeaderCheck(set, binding).run(); }

}  // namespace echelon
